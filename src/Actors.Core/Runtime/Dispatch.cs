namespace Actors;

/// <summary>Takes one message from its envelope to its handler, on the cell's turn.</summary>
internal static class Dispatch
{
    public static void Open(this ActorCell cell, Envelope taken)
    {
        if (taken.Open(cell) is not { } envelope)
        {
            return;
        }

        (cell.Envelope, cell.IsUntried) = (envelope, false);
        if (envelope.Stamp is null)
        {
            cell.Handle(cell.BehaviorFor(envelope));
            if (cell.Mailbox.IsAtEndOfBatch && cell.Envelope is null && envelope.IsPlain)
            {
                cell.Baton?.Recycle(envelope);
            }
        }
        else
        {
            Telemetry.Handle(cell);
        }
    }

    public static Behavior BehaviorFor(this ActorCell cell, Envelope envelope) =>
        envelope.Message is AlarmDue ? AlarmDue.Behavior : cell.Behavior!;

    /// <summary>Gives the opened envelope's message to a behaviour.</summary>
    public static void Handle(this ActorCell cell, Behavior behavior)
    {
        var envelope = cell.Envelope!;
        try
        {
            if (!behavior.TryHandle(envelope.Message, cell))
            {
                Unmatched(cell, behavior, envelope);
            }
        }
        catch (Exception exception)
        {
            Supervisor.HandlerFailed(cell, exception);
        }

        // An async handler finishes the message itself, now or later.
        if (!cell.IsHeld && cell.Envelope is not null)
        {
            cell.FinishMessage();
        }
    }

    static void Unmatched(ActorCell cell, Behavior behavior, Envelope envelope)
    {
        if (behavior.Find<SkipMarker>() is null)
        {
            cell.System.DeadLetters.Reject(cell, envelope, Errors.Unexpected(cell, envelope.Message));
        }
        else
        {
            Stash.Keep(cell, skipped: true);
        }
    }
}
