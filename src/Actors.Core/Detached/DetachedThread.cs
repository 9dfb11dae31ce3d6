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

    /// <remarks>
    /// The signal goes first, so a handler that sees the cancellation is followed by no other. The signal waits for the
    /// lock, so the token is never that of a later instance.
    /// </remarks>
    public void Kill(Exit exit)
    {
        lock (gate)
        {
            cell.Signal(Signal.Of(exit, (_, exit) => OnKillArrived(exit)));
            Volatile.Write(ref kills, kills + 1);
            _ = cell.Extras.Possessions.TakeTokenSource()?.CancelAsync();
        }
    }

    void OnKillArrived(Exit exit)
    {
        lock (gate)
        {
            kills--;
        }

        Lifecycle.RequestExit(cell, exit);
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
            CleanContext.Run(static cell => ((ActorCell)cell!).TakeTurn(TurnLoop.Budget), cell);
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
