namespace Actors;

/// <summary>What a thread does once it has claimed a cell's turn: signals, then lifecycle, then mail.</summary>
internal static class TurnLoop
{
    /// <summary>Steps in one turn, after which other actors get the thread.</summary>
    public const int Budget = 256;

    /// <summary>So many steps into a turn, plain messages count as a flood.</summary>
    const int FloodSteps = 4;

    /// <summary>About two microseconds.</summary>
    const int FloodPause = 40;

    /// <summary>Handles at most so many messages, and then rests or schedules the next turn.</summary>
    /// <remarks>The cell stays the thread's synchronization context, for the caller to remove or replace.</remarks>
    public static void TakeTurn(this ActorCell cell, int messages, int budget = Budget, Baton? baton = null)
    {
        // Storing it again would pay for the collector's write barrier.
        if (cell.Baton != baton)
        {
            cell.Baton = baton;
        }

        SynchronizationContext.SetSynchronizationContext(cell);
        var finished = Work(cell, messages, budget);
        if (!finished || !cell.Mailbox.TryRest(cell.IsHeld))
        {
            cell.Schedule(yields: !finished);
        }
    }

    /// <summary>False if the budget ran out before the work did.</summary>
    /// <remarks>Any step may run users' code, so each ends by clearing the async-local values.</remarks>
    static bool Work(ActorCell cell, int messages, int budget)
    {
        for (var steps = 0; steps < budget; steps++)
        {
            if (cell.Mailbox.HasSignals)
            {
                RunSignals(cell);
            }

            if (cell.IsHeld)
            {
                return true;
            }

            if (cell.Phase != Phase.Active)
            {
                if (!Lifecycle.TryAdvance(cell))
                {
                    CleanContext.Reset();
                    return true;
                }
            }
            else if (messages == 0 && cell.Mailbox.HasMessages)
            {
                return false;
            }
            else if (messages > 0 && cell.Mailbox.Peek() is not null)
            {
                // A signal that was sent before this message, such as a stop, may have come since the look above.
                if (!cell.Mailbox.HasSignals)
                {
                    messages--;
                    var taken = cell.Mailbox.Take()!;
                    cell.Open(taken);
                    if (cell.Mailbox.IsAtEndOfBatch && steps >= FloodSteps && (taken.IsPlain || taken is Bundle))
                    {
                        // Reading right behind a flood of sends would take the sender's cache line for each of them.
                        Thread.SpinWait(FloodPause);
                    }
                }
            }
            else if (!Passivation.TryBegin(cell))
            {
                return true;
            }

            CleanContext.Reset();
        }

        return false;
    }

    static void RunSignals(ActorCell cell)
    {
        for (var signal = cell.Mailbox.TakeSignals(); signal is not null; signal = signal.Next)
        {
            signal.Open(cell);
        }
    }
}
