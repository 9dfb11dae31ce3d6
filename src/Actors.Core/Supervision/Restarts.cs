namespace Actors;

/// <summary>A cell's recent restarts, which decide whether it may have another, and after what pause.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A pause frees its own source.")]
internal sealed class Restarts(ActorCell cell)
{
    static readonly TimeSpan TooSoon = TimeSpan.FromSeconds(1);

    readonly Dictionary<Type, RestartTally> tallies = [];
    CancellationTokenSource? pause;
    long? lastStart;

    /// <summary>Why the current instance is a replacement, if it is one.</summary>
    public ActorError? Cause { get; private set; }

    TimeProvider Time => cell.System.Time;

    /// <summary>Counts a restart and returns the pause before it, or returns null if there must be none.</summary>
    public TimeSpan? TryGrant(Supervision.Rule rule, Blame blame)
    {
        // Without a pause, a failure that no message is to blame for would come round again at full speed.
        if (WouldRecur(blame) && (rule.Then.Backoff == TimeSpan.Zero || cell.System.Shutdown.HasBegun))
        {
            return null;
        }

        if (!tallies.TryGetValue(rule.Exception, out var tally))
        {
            tallies[rule.Exception] = tally = new(Time);
        }

        return tally.TryAdd(rule.Then);
    }

    /// <summary>Waits out a back-off, which a stop or a shutdown cuts short.</summary>
    public async Task PauseAsync(TimeSpan delay)
    {
        using (pause = CancellationTokenSource.CreateLinkedTokenSource(cell.System.Stopping))
        {
            await Task.Delay(delay, Time, pause.Token).ConfigureAwait(
                ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.SuppressThrowing);
            pause = null;
        }
    }

    public void EndPause() => pause?.Cancel();

    public void Begin(ActorError cause) => (Cause, lastStart) = (cause, Time.GetTimestamp());

    bool WouldRecur(Blame blame) => blame switch
    {
        Blame.Start => true,
        Blame.Message => false,
        _ => cell.IsUntried && lastStart is { } start && Time.GetElapsedTime(start) < TooSoon,
    };
}
