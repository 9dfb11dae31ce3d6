namespace Actors;

public static partial class Flow
{
    /// <summary>
    /// The latest item of each period that had any, and the very last one as the source ends. The source is never
    /// slowed, and a slow consumer gets only the latest sample.
    /// </summary>
    /// <param name="source">The items.</param>
    /// <param name="period">From 1 ms to 49 days.</param>
    /// <param name="time">The clock, such as <see cref="ActorSystem.Time"/>.</param>
    public static IAsyncEnumerable<T> Sample<T>(this IAsyncEnumerable<T> source, TimeSpan period, TimeProvider time)
    {
        ArgumentNullException.ThrowIfNull(source);
        CheckTime(period, time);
        return Pump.Through<T>(Pump.Buffer(1, StreamOverflow.DropOldest), async (samples, token) =>
        {
            // The timer fires off the turn.
            var gate = new Lock();
            (bool IsNew, T Item) latest = default;
            using var timer = time.CreateTimer(_ => Emit(), null, period, period);
            try
            {
                await Pump.DrainAsync(source, Keep, Pump.LongestRun, token);
            }
            finally
            {
                Emit();
            }

            ValueTask Keep(T item, CancellationToken _)
            {
                lock (gate)
                {
                    latest = (true, item);
                    return default;
                }
            }

            void Emit()
            {
                lock (gate)
                {
                    if (latest.IsNew)
                    {
                        samples.TryWrite(latest.Item);
                        latest = default;
                    }
                }
            }
        });
    }
}
