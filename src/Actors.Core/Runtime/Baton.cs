namespace Actors;

/// <summary>An actor's turn or an asker's continuation. As a thread-pool work item, it starts a relay.</summary>
internal interface IRunner : IThreadPoolWorkItem
{
    /// <summary>Returns the number of messages that it handled.</summary>
    /// <remarks>
    /// It replaces the last runner's synchronization context with its own, and leaves no async-local values behind.
    /// </remarks>
    int Run(Baton baton);
}

/// <summary>
/// Lets work that wakes other work hand it its own thread. A message and its answer then stay on one core, instead of
/// crossing the thread pool's queues twice. Each pool thread has one, which holds the latest such runner until the
/// current one returns.
/// </summary>
/// <remarks>
/// The current runner may compute or block for any time, so the baton queues itself as a watcher, and takes a runner
/// that has waited a few microseconds to another thread. A pass sets <c>next</c> and then reads <c>watched</c>; the
/// watcher clears <c>watched</c> and then reads <c>next</c>. Each has an interlocked step before its read, so no
/// runner is left without a watcher, and since it is taken by an exchange, exactly one thread runs it.
/// </remarks>
internal sealed class Baton : IThreadPoolWorkItem
{
    /// <summary>About four microseconds: less than waking a sleeping thread takes.</summary>
    const int Patience = 80;

    [ThreadStatic]
    static Baton? own;

    IRunner? next;
    Envelope? spare;
    int passes;
    int passesSeen;
    bool inRelay;
    bool watched;

    /// <summary>Has a runner run after the current one, or on the thread pool if this thread runs no relay.</summary>
    public static void Pass(IRunner runner)
    {
        if (own is { inRelay: true } baton)
        {
            baton.Hand(runner);
        }
        else
        {
            ThreadPool.UnsafeQueueUserWorkItem(runner, preferLocal: true);
        }
    }

    /// <summary>
    /// Runs a runner and those that follow from it, giving way to other work as often as one turn would.
    /// </summary>
    public static void Relay(IRunner first)
    {
        var baton = own ??= new();
        baton.inRelay = true;
        var budget = TurnLoop.Budget - 1 - first.Run(baton);
        while (Volatile.Read(ref baton.next) is not null && Interlocked.Exchange(ref baton.next, null) is { } runner)
        {
            // Where nothing but the watcher waits, giving way would only move the relay to a colder core.
            budget = budget <= 0 && ThreadPool.PendingWorkItemCount <= 1 ? TurnLoop.Budget : budget;
            if (budget <= 0)
            {
                // A thread serves its own queue first, so only the global one lets all other work go ahead.
                ThreadPool.UnsafeQueueUserWorkItem(runner, preferLocal: false);
                break;
            }

            budget -= 1 + runner.Run(baton);
        }

        baton.inRelay = false;
        SynchronizationContext.SetSynchronizationContext(null);
    }

    /// <summary>On this baton's own thread, during a relay: has a runner run after the current one.</summary>
    public void Hand(IRunner runner)
    {
        // Exchanging one object for another is a call into the runtime. Only this thread fills next, so it needs none.
        var earlier = next is null ? null : Interlocked.Exchange(ref next, null);
        Volatile.Write(ref next, runner);
        Interlocked.Increment(ref passes);
        if (earlier is not null)
        {
            // Relays from a thread's own queue go ahead of all other work, and could feed each other for ever. The
            // watcher waits in the global queue, so a recent look of its shows that that queue is being served.
            var watchedOfLate = passes - Volatile.Read(ref passesSeen) < TurnLoop.Budget;
            ThreadPool.UnsafeQueueUserWorkItem(earlier, preferLocal: watchedOfLate);
        }

        Watch();
    }

    /// <summary>Keeps a plain envelope whose handler has ended, for the next actor that sends on this thread.</summary>
    public void Recycle(Envelope handled) => (handled.Message, handled.Sender, spare) = (null!, null, handled);

    /// <summary>An empty plain envelope.</summary>
    public Envelope TakeEnvelope()
    {
        (var envelope, spare) = (spare, null);
        return envelope ?? new();
    }

    void IThreadPoolWorkItem.Execute()
    {
        // Looking too often at a relay in full flow would only slow it down.
        var before = Volatile.Read(ref passes);
        var waited = Volatile.Read(ref next) is not null || before - passesSeen > Patience / 8;
        if (waited)
        {
            Thread.SpinWait(Patience);
        }

        passesSeen = before;
        if (Volatile.Read(ref passes) - before > 1)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            return;
        }

        Interlocked.Exchange(ref watched, false);
        if (Volatile.Read(ref next) is null)
        {
            return;
        }

        if (waited && Volatile.Read(ref passes) == before && Interlocked.Exchange(ref next, null) is { } stuck)
        {
            Relay(stuck);
        }
        else
        {
            Watch();
        }
    }

    void Watch()
    {
        if (!Volatile.Read(ref watched) && !Interlocked.Exchange(ref watched, true))
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
    }
}
