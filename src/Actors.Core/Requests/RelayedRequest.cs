namespace Actors;

/// <summary>
/// Stands in when a plain message is answered: the reply goes to the sending actor, if any, as a message.
/// </summary>
internal sealed class RelayedRequest : Request
{
    readonly ActorCell? answerer = ActorCell.Running;

    public RelayedRequest(ActorSystem system, Envelope original)
    {
        (Message, Sender) = (original.Message, original.Sender);
        Begin(system, long.MaxValue, new() { NeedsNoReply = true }, queued: false);
    }

    protected override void DeliverBoxed(object? reply)
    {
        if (TryEnd(Ticket, out _))
        {
            Relay(reply);
        }
    }

    protected override void SignalError(ActorError? error) => Relay(error);

    void Relay(object? reply)
    {
        // It has passed the answerer's gate already.
        if (reply is not null && Sender?.Address is { } asker
            && asker.Post(new Envelope { Message = reply, Sender = answerer }) is { } refusal)
        {
            asker.System.DeadLetters.Add(asker, reply, refusal);
        }
    }
}
