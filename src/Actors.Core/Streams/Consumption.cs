namespace Actors;

/// <summary>Interleaved work that gives each item of a sequence to a handler, with messages in between.</summary>
internal sealed class Consumption : IDisposable
{
    readonly CancellationTokenSource cancellation = new();

    public static Consumption Start<T>(
        ActorCell cell, IAsyncEnumerable<T> source, Func<T, ValueTask> onItem, Action<ActorError?>? onEnd)
    {
        ArgumentNullException.ThrowIfNull(source);
        var consumption = new Consumption();
        Interleaving.Start(cell, () => consumption.RunAsync(cell, source, onItem, onEnd));
        return consumption;
    }

    public void Dispose() => cancellation.Cancel();

    async Task RunAsync<T>(
        ActorCell cell, IAsyncEnumerable<T> source, Func<T, ValueTask> onItem, Action<ActorError?>? onEnd)
    {
        using var stopping = cell.Actor!.StoppingToken.UnsafeRegister(_ => Dispose(), null);
        var (handling, token, pace) = (false, cancellation.Token, new Pace(StreamOptions.Default));
        ActorError? error = null;
        try
        {
            // No item is handled inside the handler that asked for them.
            await using var items = source.GetAsyncEnumerator(token);
            for (var first = true; !token.IsCancellationRequested && await items.MoveNextAsync(); first = false)
            {
                if (first || pace.ShouldGiveWay())
                {
                    await Task.Yield();
                }

                handling = true;
                await (token.IsCancellationRequested ? default : onItem(items.Current));
                handling = false;
            }
        }
        catch (Exception exception) when (!handling && IsExpected(exception))
        {
            error = (exception as ActorException)?.Error ?? Errors.Thrown(cell, "reading a stream", exception);
        }

        // Nor is the end, or an onEnd that consumes a dead source again would recurse without limit.
        await Task.Yield();
        if (!token.IsCancellationRequested)
        {
            onEnd?.Invoke(error);
        }

        bool IsExpected(Exception exception) => token.IsCancellationRequested || onEnd is not null
            || (exception is ActorException { Error.Code: SystemError.ShuttingDown } && cell.System.Shutdown.HasBegun);
    }
}
