namespace Actors;

/// <summary>The parent of a pool's workers. Only a broadcast pool sends it messages.</summary>
internal sealed class PoolManager(Pool pool) : Actor
{
    protected internal override ValueTask OnStartAsync()
    {
        pool.StartWorkers();
        return default;
    }

    protected internal override Behavior Receive() => new Behavior()
        .On((object request) => AskAllAsync(request), when: _ => Replies.IsAwaited(Cell.Envelope!))
        .On((object _) => TellAllAsync(Cell.Envelope!));

    async ValueTask AskAllAsync(object request)
    {
        var promise = new Promise<object?>(Cell.Promise());
        RequestTerms terms = new(Timeout.InfiniteTimeSpan, promise.Abandoned)
        {
            NeedsNoReply = promise.Pledge.NeedsNoReply,
        };
        try
        {
            promise.Deliver((await FanOut<object?>.RunAsync([.. pool.Workers], request, terms, needsAll: true))[0]);
        }
        catch (ActorException exception)
        {
            promise.Fail(exception.Error);
        }
        catch (OperationCanceledException)
        {
            // The asker has gone.
        }
    }

    async ValueTask TellAllAsync(Envelope original)
    {
        foreach (var worker in pool.Workers)
        {
            // A full worker holds up the manager, and so in the end the senders who respect the limit.
            await WaitingSenders.SendAsync(worker, new CountedEnvelope().CopyFrom(original), StoppingToken);
        }
    }
}
