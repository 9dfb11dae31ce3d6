namespace Actors;

/// <summary>A cell's recent restarts, which decide whether it may have another, and after what pause.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A pause frees its own source.")]
internal sealed class Restarts(ActorCell cell)
{
    static readonly TimeSpan TooSoon = TimeSpan.FromSeconds(1);

    readonly Queue<long> recent = new();
    CancellationTokenSource? pause;
    long? lastStart;
    int streak;

    /// <summary>Why the current instance is a replacement, if it is one.</summary>
    public ActorError? Cause { get; private set; }

    TimeProvider Time => cell.System.Time;

    /// <summary>Counts a restart and returns the pause before it, or returns null if there must be none.</summary>
    public TimeSpan? TryGrant(Supervision supervision)
    {
        // Without a pause, a failure that no message is to blame for would come round again at full speed.
        var lasted = lastStart is { } start ? Time.GetElapsedTime(start) : TimeSpan.MaxValue;
        var wouldSpin = cell.Behavior is null || (cell.IsUntried && lasted < TooSoon);
        if ((wouldSpin && (supervision.Backoff == TimeSpan.Zero || cell.System.Shutdown.HasBegun))
            || !TryCount(supervision))
        {
            return null;
        }

        streak = lasted >= supervision.Window ? 0 : Math.Min(streak + 1, 62);
        var longest = Math.Max(supervision.MaxBackoff.Ticks, supervision.Backoff.Ticks);
        return TimeSpan.FromTicks((long)Math.Min(Math.ScaleB(supervision.Backoff.Ticks, streak), longest));
    }

    /// <summary>Waits out a back-off, which a stop or a shutdown cuts short.</summary>
    public async Task PauseAsync(TimeSpan delay)
    {
        using (pause = CancellationTokenSource.CreateLinkedTokenSource(cell.System.Stopping))
        {
            await Task.Delay(delay, Time, pause.Token).ContinueWith(
                static _ => { }, default, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
            pause = null;
        }
    }

    public void EndPause() => pause?.Cancel();

    public void Begin(ActorError cause) => (Cause, lastStart) = (cause, Time.GetTimestamp());

    bool TryCount(Supervision supervision)
    {
        if (supervision.MaxRestarts is not { } limit)
        {
            return true;
        }

        while (recent.TryPeek(out var oldest) && Time.GetElapsedTime(oldest) >= supervision.Window)
        {
            recent.Dequeue();
        }

        recent.Enqueue(Time.GetTimestamp());
        return recent.Count <= limit;
    }
}
