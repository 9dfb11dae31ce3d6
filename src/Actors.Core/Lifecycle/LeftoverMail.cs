namespace Actors;

/// <summary>Fails the mail that no instance will handle, on the cell's turn.</summary>
internal static class LeftoverMail
{
    /// <summary>Does so now rather than after the stop hooks, if the actor's end is final.</summary>
    public static void CloseUnlessRevived(ActorCell cell)
    {
        if (!cell.Kind.Revives && cell.Extras.Exit is { Restarts: false })
        {
            (cell.Kind as SpawnedKind)?.Attendant?.OnEnding();
            Membership.LeaveAll(cell);
            Close(cell);
        }
    }

    /// <summary>Fails what waits, and refuses all that comes later.</summary>
    public static void Close(ActorCell cell)
    {
        if (cell.Mailbox.TakeAll(close: true) is { } waiting)
        {
            Reject(cell, waiting, Errors.ReceiverDown(cell, cell.ExtrasIfAny?.Exit?.Reason));
        }
    }

    /// <summary>Fails what waits, and leaves the mailbox open for the next instance.</summary>
    public static void Reject(ActorCell cell, ActorError error) =>
        Reject(cell, cell.Mailbox.TakeAll(close: false), error);

    static void Reject(ActorCell cell, Envelope? next, ActorError error)
    {
        while (next is { } envelope)
        {
            (next, envelope.Next) = (envelope.Next, null);
            if (envelope is Bundle bundle)
            {
                RejectEach(cell, bundle, error);
            }
            else if (envelope.Open(cell) is { } opened)
            {
                cell.System.DeadLetters.Reject(cell, opened, error);
            }
        }
    }

    // In envelopes of their own, since the bundle may still stand for a message whose handler awaits.
    static void RejectEach(ActorCell cell, Bundle bundle, ActorError error)
    {
        do
        {
            cell.System.DeadLetters.Reject(cell, new Envelope { Message = bundle.Take() }, error);
        }
        while (!bundle.IsSpent);
    }
}
