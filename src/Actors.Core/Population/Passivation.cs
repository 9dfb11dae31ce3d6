namespace Actors;

/// <summary>
/// Stops keyed actors that are idle. One timer for each type counts up every cell's <see cref="ActorCell.IdleSweeps"/>
/// and each message zeroes it, so that handling a message reads no clock.
/// </summary>
internal static class Passivation
{
    /// <summary>An actor goes after between one idle timeout and a quarter more.</summary>
    const int SweepsPerTimeout = 4;

    public static ITimer Watch(KeyedKind kind, TimeSpan idleTimeout)
    {
        var timer = CleanContext.CreateTimer(kind.System.Time, static state => Sweep((KeyedKind)state!), kind);
        timer.Change(idleTimeout / SweepsPerTimeout, idleTimeout / SweepsPerTimeout);
        return timer;
    }

    /// <summary>Makes a keyed actor go at once if the request that started it is withdrawn before it runs.</summary>
    public static void MarkUnused(ActorCell cell) => cell.IdleSweeps = cell.Key is null ? 0 : SweepsPerTimeout + 1;

    /// <summary>
    /// Called on the cell's turn when it has nothing to do, so a backlog or a held handler is never idle.
    /// </summary>
    public static bool TryBegin(ActorCell cell) => cell.IdleSweeps > SweepsPerTimeout && TryBeginIdle(cell);

    static bool TryBeginIdle(ActorCell cell)
    {
        cell.IdleSweeps = 0;
        if (cell.ExtrasIfAny is { PossessionsIfAny.KeepAwake: true } or { Children.Count: > 0 }
            or { Stash.HasWanted: true } or { Gate.IsClosed: true })
        {
            return false;
        }

        Lifecycle.RequestExit(cell, new Exit(ExitReason.Idle));
        return true;
    }

    static void Sweep(KeyedKind kind)
    {
        foreach (var cell in kind.Cells)
        {
            // Interlocked, so that it cannot overwrite a message's zero with an old count.
            if (Interlocked.Increment(ref cell.IdleSweeps) > SweepsPerTimeout)
            {
                cell.Wake();
            }
        }
    }
}
