namespace Actors;

/// <summary>Keeps a caller's <see cref="AsyncLocal{T}"/> values out of what outlives or borrows its thread.</summary>
internal static class CleanContext
{
    static readonly ExecutionContext Empty = CaptureEmpty();

    public static void Run(ContextCallback callback, object state) => ExecutionContext.Run(Empty, callback, state);

    /// <summary>Forgets what a synchronous handler has set, so that the next one does not see it.</summary>
    public static void Reset() => ExecutionContext.Restore(Empty);

    /// <summary>A timer that is not yet set, and does not keep its creator's context alive.</summary>
    public static ITimer CreateTimer(TimeProvider time, TimerCallback callback, object state)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return time.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    // The platform does not expose its empty context, but a thread that inherits none runs under it.
    static ExecutionContext CaptureEmpty()
    {
        var probe = new Probe();
        var thread = new Thread(probe.Capture);
        thread.UnsafeStart();
        thread.Join();
        return probe.Context!;
    }

    /// <summary>A type of its own, as the thread must not touch the class whose initializer waits for it.</summary>
    sealed class Probe
    {
        public ExecutionContext? Context { get; private set; }

        public void Capture() => Context = ExecutionContext.Capture();
    }
}
