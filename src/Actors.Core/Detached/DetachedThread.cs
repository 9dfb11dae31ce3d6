namespace Actors;

/// <summary>The thread of a detached actor. It lasts as long as the cell has an instance or work to do.</summary>
internal sealed class DetachedThread(ActorCell cell)
{
    readonly object gate = new();
    bool running;
    bool due;
    int kills;

    public static IScheduler Scheduler { get; } = new OwnThreads();

    /// <summary>Whether a kill is on its way, which a blocked handler keeps the turn from seeing.</summary>
    public bool IsBeingKilled => Volatile.Read(ref kills) > 0;

    public void Kill(Exit exit)
    {
        Interlocked.Increment(ref kills);
        _ = cell.Extras.Possessions.TakeTokenSource()?.CancelAsync();
        cell.Signal(Signal.Of(exit, (_, exit) =>
        {
            Lifecycle.RequestExit(cell, exit);
            Interlocked.Decrement(ref kills);
        }));
    }

    void Schedule()
    {
        lock (gate)
        {
            due = true;
            if (running)
            {
                Monitor.Pulse(gate);
                return;
            }

            running = true;
        }

        new Thread(Run) { IsBackground = true, Name = cell.ActorType.Name }.UnsafeStart();
    }

    void Run()
    {
        while (WaitForTurn())
        {
            CleanContext.Run(static cell => ((IThreadPoolWorkItem)cell!).Execute(), cell);
        }
    }

    bool WaitForTurn()
    {
        lock (gate)
        {
            while (!due && cell.Phase is not (Phase.Dormant or Phase.Dead))
            {
                Monitor.Wait(gate);
            }

            (running, due) = (due, false);
            return running;
        }
    }

    sealed class OwnThreads : IScheduler
    {
        public void Schedule(ActorCell cell) => cell.Extras.ThreadOf(cell).Schedule();
    }
}
