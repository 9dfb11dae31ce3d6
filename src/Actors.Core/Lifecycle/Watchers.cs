namespace Actors;

/// <summary>Somebody who wants to hear of an actor's next stop.</summary>
internal interface IWatcher
{
    /// <summary>Called once, on the ended actor's turn. It must not throw.</summary>
    void OnExit(ActorError reason);
}

/// <summary>Keeps a cell's watchers. They change only on its turn, so none can miss its end.</summary>
internal static class Watchers
{
    /// <summary>Adds a watcher, and returns the cell to remove it from. An actor without a cell has ended.</summary>
    public static ActorCell? Add(IRecipient actor, IWatcher watcher)
    {
        if (actor.Cell is not { } watched)
        {
            watcher.OnExit(Errors.Normal);
            return null;
        }

        watched.Signal(Signal.Of(watcher, AddOnTurn));
        return watched;
    }

    /// <summary>The same for a monitor or a link, to which an actor that is yet to be started is not down.</summary>
    public static ActorCell? StartAndAdd(IRecipient actor, IWatcher watcher)
    {
        (actor.Cell?.Kind as RegisteredKind)?.Start();
        return Add(actor, watcher);
    }

    public static void AddOnTurn(ActorCell cell, IWatcher watcher)
    {
        // A dormant cell goes on, in this same turn, either to start or to notify.
        (cell.Extras.Watchers ??= []).Add(watcher);
        if (cell.Phase == Phase.Dead)
        {
            NotifyAll(cell);
        }
    }

    public static void Remove(ActorCell? watched, IWatcher watcher) =>
        watched?.Signal(Signal.Of(watcher, static (cell, watcher) => cell.Extras.Watchers?.Remove(watcher)));

    public static void NotifyAll(ActorCell cell)
    {
        if (cell.ExtrasIfAny is { Watchers: { } watchers } extras)
        {
            extras.Watchers = null;
            foreach (var watcher in watchers)
            {
                watcher.OnExit(extras.Exit?.Reason ?? Errors.Normal);
            }
        }
    }
}
