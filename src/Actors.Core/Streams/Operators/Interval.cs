using System.Runtime.CompilerServices;

namespace Actors;

public static partial class Flow
{
    /// <summary>0, 1, 2 and so on, one after each period. The ticks that a slow consumer misses count as one.</summary>
    /// <param name="period">From 1 ms to 49 days.</param>
    /// <param name="time">The clock, such as <see cref="ActorSystem.Time"/>.</param>
    public static IAsyncEnumerable<long> Interval(TimeSpan period, TimeProvider time)
    {
        CheckTime(period, time);
        return Iterate(default);

        async IAsyncEnumerable<long> Iterate([EnumeratorCancellation] CancellationToken token)
        {
            using var timer = new PeriodicTimer(period, time);
            for (var tick = 0L; await timer.WaitForNextTickAsync(token); tick++)
            {
                yield return tick;
            }
        }
    }
}
