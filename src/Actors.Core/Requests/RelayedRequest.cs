namespace Actors;

/// <summary>Stands in when a plain message is answered: the reply goes to the sending actor, if any, as a message.</summary>
internal sealed class RelayedRequest : Request
{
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
        if (reply is not null)
        {
            Sender?.Address.Send(reply);
        }
    }
}
