namespace Actors;

/// <summary>Takes a plain send straight to the mailbox, in a <see cref="Bundle"/> if the actor is behind.</summary>
internal static class Shortcut
{
    /// <summary>False leaves the message to the caller.</summary>
    public static bool TrySend(ActorCell to, object message)
    {
        // Whatever Envelope.Fill, PostBehind or ActorCell.Post would treat specially goes their way. A scheduler may
        // be the test kit's, which reads mailboxes without claiming their turns, and lists messages by their envelopes.
        var sender = ActorCell.Running;
        if (message is null or IUrgent
            || to.Kind.Scheduler is not null
            || to.System.Telemetry.IsHeard
            || (sender is null ? to.System.Shutdown.IsDraining : sender.Gate is not null))
        {
            return false;
        }

        if (to.Mailbox.Newest is { } newest && Bundle.TrySend(to, newest, message, sender))
        {
            return true;
        }

        var baton = sender?.Baton;
        var envelope = baton?.TakeEnvelope() ?? new();
        (envelope.Message, envelope.Sender) = (message, sender);
        return to.TryEnqueue(envelope, baton: baton);
    }
}
