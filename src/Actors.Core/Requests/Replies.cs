namespace Actors;

/// <summary>The ways in which a handler settles the message that its cell is handling.</summary>
internal static class Replies
{
    public static void Complete(this ActorCell cell) => cell.Envelope!.Complete(cell);

    public static void Reply<T>(this ActorCell cell, T reply)
    {
        if (cell.Envelope is Request<T> typed)
        {
            typed.DeliverTyped(reply);
        }
        else
        {
            cell.Unanswered()?.Deliver(reply);
        }
    }

    public static void Settle<T>(this ActorCell cell, Result<T> result)
    {
        if (result.IsSuccess)
        {
            cell.Reply(result.Value);
        }
        else
        {
            cell.Unanswered()?.Fail(result.Error);
        }
    }

    /// <summary>Moves the duty to answer from the handler to a promise.</summary>
    public static Pledge Promise(this ActorCell cell)
    {
        var envelope = cell.Envelope!;
        if (envelope is PromisedEnvelope { Pledge: { } existing })
        {
            return existing;
        }

        var pledge = new Pledge(cell.Unanswered()!, working: true);
        cell.Envelope = new PromisedEnvelope(pledge) { Message = envelope.Message, Sender = envelope.Sender };
        pledge.HoldBy(cell);
        return pledge;
    }

    static Request? Unanswered(this ActorCell cell) => cell.Envelope! switch
    {
        Request request => request,
        PromisedEnvelope promised => promised.Pledge?.Take(),
        var plain => new RelayedRequest(cell.System, plain),
    };
}
