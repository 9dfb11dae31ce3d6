namespace Actors;

/// <summary>Turns an exception on an actor's turn into a log entry, an error, and a decision.</summary>
internal static class Supervisor
{
    public static void HandlerFailed(ActorCell cell, Exception exception)
    {
        var envelope = cell.Envelope!;
        var doing = $"handling {Errors.NameOf(envelope.Message)}";
        var taken = cell.Actor!.TakeFailure(exception);
        envelope.Fail(
            IsCancelledByExit(cell, exception) ? Errors.ReceiverDown(cell, cell.Extras.Exit?.Reason ?? ExitReason.Kill)
            : taken ? Errors.Thrown(cell, doing, exception)
            : Failed(cell, doing, exception));
    }

    public static ActorError Failed(ActorCell cell, string doing, Exception exception, bool canResume = true)
    {
        var error = Report(cell, doing, exception);
        Decide(cell, error, canResume);
        return error;
    }

    public static ActorError Report(ActorCell cell, string doing, Exception exception)
    {
        cell.System.Logger.ActorFailed(exception, cell, doing);
        return Errors.Thrown(cell, doing, exception);
    }

    /// <summary>Whether the code only did what its <see cref="Actor.StoppingToken"/> asked of it.</summary>
    public static bool IsCancelledByExit(ActorCell cell, Exception exception) =>
        exception is OperationCanceledException && Lifecycle.IsCancelled(cell);

    static void Decide(ActorCell cell, ActorError error, bool canResume)
    {
        // An instance that is on its way out has had its decision.
        var supervision = SupervisionOf(cell).For(error.Cause!);
        if ((supervision.Directive == Directive.Resume && canResume)
            || cell.Phase is Phase.Stopping or Phase.Dormant or Phase.Dead)
        {
            return;
        }

        var pause = supervision.Directive == Directive.Restart
            ? cell.Extras.Exit?.Pause ?? (cell.Extras.Restarts ??= new(cell)).TryGrant(supervision)
            : null;
        var exit = new Exit(error) { Pause = pause, ByItself = true };
        Lifecycle.RequestExit(cell, exit);
        if (cell.Kind.Parent is not { } parent)
        {
            return;
        }

        if (supervision.Directive == Directive.Escalate)
        {
            parent.Signal(Signal.Of(error, static (parent, error) => Decide(parent, error, canResume: true)));
        }
        else if (supervision.AllForOne)
        {
            foreach (var sibling in (parent.Extras.Children?.Snapshot() ?? []).Where(child => child != cell))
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
