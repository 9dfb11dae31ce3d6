namespace Actors;

/// <summary>Turns an exception on an actor's turn into a log entry, an error, and a decision.</summary>
internal static class Supervisor
{
    public static void HandlerFailed(ActorCell cell, Exception exception)
    {
        var envelope = cell.Envelope!;
        envelope.Fail(IsCancelledByExit(cell, exception)
            ? Errors.ReceiverDown(cell, cell.Extras.Exit?.Reason)
            : Failed(cell, $"handling {Errors.NameOf(envelope.Message)}", exception));
    }

    public static ActorError Failed(ActorCell cell, string doing, Exception exception)
    {
        var error = Report(cell, doing, exception);
        var supervision = SupervisionOf(cell);
        if (supervision != Supervision.Resume)
        {
            var restarts = supervision == Supervision.Restart && !WouldSpin(cell);
            Lifecycle.RequestExit(cell, new Exit(error) { Restarts = restarts, ByItself = true });
        }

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

    /// <summary>Whether the instance has failed right after a restart, with no message to blame.</summary>
    static bool WouldSpin(ActorCell cell) => cell is { IsUntried: true, Extras.RestartedAt: { } restartedAt }
        && cell.System.Time.GetElapsedTime(restartedAt) < TimeSpan.FromSeconds(1);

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
