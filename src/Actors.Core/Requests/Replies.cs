namespace Actors;

/// <summary>The ways in which a handler settles the message that its cell is handling.</summary>
internal static class Replies
{
    public static void Complete(this ActorCell cell) => cell.Envelope!.Complete(cell);

    public static void Reply<T>(this ActorCell cell, T reply)
    {
        if (cell.Envelope is Request<T> typed && cell.Gate is null)
        {
            typed.DeliverTyped(reply);
        }
        else
        {
            cell.Unanswered()?.Answer(new Result<T>(reply), cell);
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
            cell.Unanswered()?.Answer(result, cell);
        }
    }

    /// <summary>Whether the message is a request, whose asker waits for the handler.</summary>
    public static bool IsAwaited(Envelope envelope) =>
        envelope is Request or PromisedEnvelope { CarriesPromise: false };

    /// <summary>Answers before the handler has ended. False if nobody waits for it.</summary>
    public static bool ReplyNow(this ActorCell cell, object? reply)
    {
        var envelope = cell.Envelope!;
        var request = cell.Unanswered();
        if (request is not { IsPending: true } or RelayedRequest { Sender: null })
        {
            return false;
        }

        if (IsAwaited(envelope))
        {
            // Once answered, it cannot be passed on, and may be its asker's to use again.
            cell.Envelope = new SettledEnvelope().CopyFrom(envelope);
        }

        request.Answer(reply is ActorError error ? error : new Result<object?>(reply), cell);
        return true;
    }

    /// <summary>Moves the duty to answer from the handler to a promise.</summary>
    public static Pledge Promise(this ActorCell cell)
    {
        var envelope = cell.Envelope!;
        if (envelope is PromisedEnvelope existing)
        {
            existing.IsPromised = true;
            return existing.Pledge;
        }

        var pledge = new Pledge(cell.Unanswered()!, working: true);
        cell.Envelope = new PromisedEnvelope(pledge) { IsPromised = true }.CopyFrom(envelope);
        pledge.HoldBy(cell);
        return pledge;
    }

    static Request? Unanswered(this ActorCell cell) => cell.Envelope! switch
    {
        Request request => request,
        PromisedEnvelope promised => promised.Pledge.Take(),
        SettledEnvelope => null,
        var plain => new RelayedRequest(cell.System, plain),
    };
}
