namespace Actors;

/// <summary>Shorter ways for a plain send: into a <see cref="Bundle"/>, or straight to an idle actor.</summary>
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

        return to.Mailbox.Newest is { } newest
            ? Bundle.TrySend(to, newest, message, sender)
            : sender?.Baton is { } baton && TryHandOver(to, message, sender, baton);
    }

    /// <summary>The receiver takes its turn on the sender's thread, once the sender's is over.</summary>
    static bool TryHandOver(ActorCell to, object message, ActorCell sender, Baton baton)
    {
        if (!to.Mailbox.TryClaim())
        {
            return false;
        }

        var envelope = baton.TakeEnvelope();
        (envelope.Message, envelope.Sender) = (message, sender);
        var pushed = to.Mailbox.TryPushAsReader(envelope);
        baton.Hand(to);
        return pushed;
    }
}
