namespace Actors;

/// <summary>The recent restarts that one rule of a supervision has granted.</summary>
internal sealed class RestartTally(TimeProvider time)
{
    /// <summary>Enough to take one tick past any longest pause.</summary>
    const int MostDoublings = 62;

    readonly Queue<long> recent = new();
    (long At, TimeSpan Pause)? last;
    int doublings;

    /// <summary>Counts a restart and returns the pause before it, or returns null if it is over the limit.</summary>
    public TimeSpan? TryAdd(Supervision supervision)
    {
        var now = time.GetTimestamp();
        if (supervision.MaxRestarts is { } limit && CountWithin(supervision.Window, now) > limit)
        {
            return null;
        }

        var isStreak = last is var (at, paused) && time.GetElapsedTime(at, now) - paused < supervision.Window;
        doublings = isStreak ? Math.Min(doublings + 1, MostDoublings) : 0;
        var longest = Math.Max(supervision.MaxBackoff.Ticks, supervision.Backoff.Ticks);
        var pause = TimeSpan.FromTicks((long)Math.Min(Math.ScaleB(supervision.Backoff.Ticks, doublings), longest));
        last = (now, pause);
        return pause;
    }

    int CountWithin(TimeSpan window, long now)
    {
        while (recent.TryPeek(out var oldest) && time.GetElapsedTime(oldest, now) >= window)
        {
            recent.Dequeue();
        }

        recent.Enqueue(now);
        return recent.Count;
    }
}
