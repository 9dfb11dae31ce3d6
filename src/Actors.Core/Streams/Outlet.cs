namespace Actors;

/// <summary>The source's end of a stream: interleaved work that moves an iterator's items into the pipe.</summary>
internal static class Outlet
{
    /// <summary>Answers the request being handled with a stream, whose first step runs within this handler.</summary>
    public static void Open<T>(ActorCell cell, IAsyncEnumerable<T>? items)
    {
        var message = cell.Envelope!.Message;
        var pipe = (cell.Envelope as Request ?? (cell.Envelope as PromisedEnvelope)?.Pledge.Request)?.Pipe;
        if (pipe is not (Pipe<T> or Pipe<object?>))
        {
            if (cell.Envelope is not SettledEnvelope)
            {
                cell.System.DeadLetters.Reject(cell, cell.Envelope, Errors.OnlyStreamed(cell, message));
            }

            return;
        }

        // Only now, since what a handler returns after stashing or forwarding its request is ignored.
        _ = items ?? throw new InvalidOperationException("The stream is null.");
        pipe.IsAttached = true;
        cell.ReplyNow(null);
        Interleaving.Start(cell, () => pipe is Pipe<T> typed
            ? RunAsync(cell, message, items, typed)
            : RunAsync(cell, message, items.Select(static item => (object?)item), (Pipe<object?>)pipe));
    }

    static async Task RunAsync<T>(ActorCell cell, object message, IAsyncEnumerable<T> items, Pipe<T> pipe)
    {
        // The iterator's own token is cancelled on the actor's turn, wherever the end came from.
        var cancellation = new CancellationTokenSource();
        var turn = SynchronizationContext.Current!;
        using var ended = pipe.Ended.UnsafeRegister(_ => turn.Post(_ => cancellation.Cancel(), null), null);
        using var stopping = cell.Actor!.StoppingToken.UnsafeRegister(
            _ => Finish(cell, pipe, Errors.SourceEnded(cell)), null);
        try
        {
            await PumpAsync(cell, items, pipe, cancellation.Token);
            Finish(cell, pipe, null);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested || Lifecycle.IsCancelled(cell))
        {
            // The stream has ended already.
        }
        catch (ActorException exception)
        {
            Finish(cell, pipe, exception.Error);
        }
        catch (Exception exception)
        {
            Finish(cell, pipe, Errors.Thrown(cell, $"streaming {Errors.NameOf(message)}", exception));
            throw;
        }
    }

    static async Task PumpAsync<T>(ActorCell cell, IAsyncEnumerable<T> source, Pipe<T> pipe, CancellationToken token)
    {
        var instance = cell.Actor;
        await using var items = source.GetAsyncEnumerator(token);
        var (written, limit, pace) = (0L, 0L, new Pace(pipe.Options));
        while (IsOpen() && await items.MoveNextAsync())
        {
            while (written == limit && written == (limit = pipe.Limit) && !pipe.HasEnded)
            {
                await pipe.WaitForCreditAsync(written);
            }

            if (!IsOpen())
            {
                break;
            }

            pipe[written] = items.Current;
            Publish(cell, pipe, ++written);
            if (pace.ShouldGiveWay())
            {
                await Task.Yield();
            }
        }

        bool IsOpen() => !pipe.HasEnded && cell.Actor == instance && cell.Phase != Phase.Stopping;
    }

    static void Publish(ActorCell cell, Pipe pipe, long count) =>
        cell.Gate.Say((pipe, count), static (held, lost) =>
        {
            if (lost is null)
            {
                held.pipe.Publish(held.count);
            }
            else
            {
                held.pipe.End(lost);
            }
        });

    static void Finish(ActorCell cell, Pipe pipe, ActorError? error) =>
        cell.Gate.Say((pipe, error), static (held, lost) => held.pipe.End(lost ?? held.error));
}

internal sealed class StreamHandler<TRequest, TItem>(Func<TRequest, IAsyncEnumerable<TItem>> handler) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match)
        {
            return false;
        }

        Outlet.Open(cell, handler(match));
        return true;
    }
}
