namespace Actors;

/// <summary>Turns an exception on an actor's turn into a log entry, an error, and a decision.</summary>
internal static class Supervisor
{
    public static void HandlerFailed(ActorCell cell, Exception exception)
    {
        var envelope = cell.Envelope!;
        var messageType = Errors.NameOf(envelope.Message);
        var doing = $"handling {messageType}";
        var taken = cell.Actor!.TakeFailure(exception);
        var error =
            IsCancelledByExit(cell, exception) ? Errors.ReceiverDown(cell, cell.Extras.Exit?.Reason ?? ExitReason.Kill)
            : taken ? Errors.Thrown(cell, doing, exception)
            : Failed(cell, doing, exception, messageType: messageType);
        cell.Gate?.Undo(error);
        envelope.FailBehind(cell.Gate, error);
    }

    public static ActorError Failed(
        ActorCell cell, string doing, Exception exception, bool canResume = true, string? messageType = null)
    {
        var error = Report(cell, doing, exception, messageType);
        if (cell.Envelope is null)
        {
            cell.Gate?.Undo(error);
        }

        var blame = cell.Envelope is not null ? Blame.Message
            : !canResume && cell.Behavior is null ? Blame.Start
            : Blame.Background;
        Decide(cell, error, blame, canResume);
        return error;
    }

    public static ActorError Report(ActorCell cell, string doing, Exception exception, string? messageType = null)
    {
        if (messageType is null)
        {
            cell.System.Logger.ActorFailed(exception, cell, doing);
        }
        else
        {
            cell.System.Logger.HandlerFailed(exception, cell, messageType);
        }

        cell.System.Telemetry.Failed(cell, exception);
        return Errors.Thrown(cell, doing, exception);
    }

    /// <summary>Whether the code only did what its <see cref="Actor.StoppingToken"/> asked of it.</summary>
    public static bool IsCancelledByExit(ActorCell cell, Exception exception) =>
        IsCancellation(exception) && Lifecycle.IsCancelled(cell);

    public static bool IsCancellation(Exception exception) =>
        exception is OperationCanceledException
            || ReferenceEquals((exception as ActorException)?.Error, Errors.ConsumerEnded);

    static void Decide(ActorCell cell, ActorError error, Blame blame, bool canResume = true)
    {
        // An instance that is on its way out has had its decision.
        var rule = SupervisionOf(cell).For(error.Cause!);
        var supervision = rule.Then;
        if ((supervision.Directive == Directive.Resume && canResume)
            || cell.Phase is Phase.Stopping or Phase.Dormant or Phase.Dead)
        {
            return;
        }

        var pause = supervision.Directive == Directive.Restart
            ? cell.Extras.Exit?.Pause ?? (cell.Extras.Restarts ??= new(cell)).TryGrant(rule, blame)
            : null;
        var exit = new Exit(error) { Pause = pause, ByItself = true };
        Lifecycle.RequestExit(cell, exit);
        if (cell.Kind.Parent is not { } parent)
        {
            return;
        }

        if (supervision.Directive == Directive.Escalate)
        {
            var passed = blame == Blame.Message ? blame : Blame.Background;
            parent.Signal(Signal.Of(error, (parent, error) => Decide(parent, error, passed)));
        }
        else if (supervision.AllForOne)
        {
            var siblings = (parent.Extras.Children?.Snapshot() ?? []).Where(child => child != cell);
            foreach (var sibling in exit.Restarts ? siblings.SelectMany(Pool.WorkersOrSelf) : siblings)
            {
                sibling.Stop(exit);
            }
        }
    }

    static Supervision SupervisionOf(ActorCell cell)
    {
        try
        {
            return cell.Actor?.Supervision ?? cell.Kind.DefaultSupervision;
        }
        catch (Exception exception)
        {
            Report(cell, "choosing its supervision", exception);
            return Supervision.Stop;
        }
    }
}
