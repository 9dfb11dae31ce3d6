using System.Runtime.CompilerServices;

namespace Actors;

public static partial class Flow
{
    /// <summary>Groups items by count or time. No batch is empty, and a begun one comes before an error.</summary>
    /// <param name="source">The items.</param>
    /// <param name="count">The most items in a batch. At least 1.</param>
    /// <param name="maxDelay">How long a batch waits to fill after its first item. From 1 ms to 49 days.</param>
    /// <param name="time">The clock, such as <see cref="ActorSystem.Time"/>.</param>
    public static IAsyncEnumerable<T[]> Batch<T>(
        this IAsyncEnumerable<T> source, int count, TimeSpan maxDelay, TimeProvider time)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        CheckTime(maxDelay, time);
        return Iterate(default);

        async IAsyncEnumerable<T[]> Iterate([EnumeratorCancellation] CancellationToken token)
        {
            using var leaving = CancellationTokenSource.CreateLinkedTokenSource(token);
            await using var items = source.GetAsyncEnumerator(leaving.Token);

            // A move whose outcome no batch has taken yet: it outlasts a batch that is sent for its age.
            Task<bool>? moving = null;
            try
            {
                while (await (moving ??= MoveAsync()))
                {
                    var batch = await FillAsync();
                    token.ThrowIfCancellationRequested();
                    yield return batch;
                }
            }
            finally
            {
                await Pump.StopAsync(moving ?? Task.CompletedTask, leaving);
            }

            async Task<bool> MoveAsync() => await items.MoveNextAsync();

            async ValueTask<T[]> FillAsync()
            {
                List<T> batch = [];
                var due = new TaskCompletionSource();
                using var timer = time.CreateTimer(_ => due.SetResult(), null, maxDelay, Timeout.InfiniteTimeSpan);
                while (moving is { IsCompletedSuccessfully: true } && await moving)
                {
                    batch.Add(items.Current);
                    moving = batch.Count < count && !due.Task.IsCompleted ? MoveAsync() : null;
                    if (moving is { IsCompleted: false })
                    {
                        await Task.WhenAny(moving, due.Task);
                    }
                }

                return [.. batch];
            }
        }
    }
}
