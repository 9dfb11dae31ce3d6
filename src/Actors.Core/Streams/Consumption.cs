namespace Actors;

/// <summary>Interleaved work that gives each item of a sequence to a handler, and lets messages in between them.</summary>
internal sealed class Consumption : IDisposable
{
    const int ItemsPerTurn = 64;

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
        var (handling, token) = (false, cancellation.Token);
        ActorError? error = null;
        try
        {
            // No item is handled inside the handler that asked for them.
            await using var items = source.GetAsyncEnumerator(token);
            for (var count = 0; !token.IsCancellationRequested && await items.MoveNextAsync(); count++)
            {
                if (count % ItemsPerTurn == 0 || cell.Mailbox.HasMessages)
                {
                    await Task.Yield();
                }

                handling = true;
                await (token.IsCancellationRequested ? default : onItem(items.Current));
                handling = false;
            }
        }
        catch (Exception exception) when (!handling && (token.IsCancellationRequested || onEnd is not null))
        {
            error = (exception as ActorException)?.Error ?? Errors.Thrown(cell, "reading a stream", exception);
        }

        if (!token.IsCancellationRequested)
        {
            onEnd?.Invoke(error);
        }
    }
}
