namespace Actors;

/// <summary>Somebody who wants to hear of an actor's next stop.</summary>
internal interface IWatcher
{
    /// <summary>Called once, on the ended actor's turn. It must not throw.</summary>
    void OnExit(ActorError reason);
}

/// <summary>A watcher's place, here or on another node.</summary>
internal readonly record struct Watch(IWatcher Watcher, ActorCell? Cell, RemoteWatch? Remote = null)
{
    public void Cancel()
    {
        Watchers.Remove(Cell, Watcher);
        Remote?.Cancel();
    }
}

/// <summary>Keeps a cell's watchers. They change only on its turn, so none can miss its end.</summary>
internal static class Watchers
{
    /// <summary>Adds a watcher. A local actor without a cell has ended.</summary>
    public static Watch Add(IRecipient actor, IWatcher watcher, bool starts = false)
    {
        if (actor is IRemote remote)
        {
            return new(watcher, null, new RemoteWatch(remote, watcher, starts));
        }

        if (actor.Cell is not { } watched)
        {
            watcher.OnExit(Errors.Normal);
            return new(watcher, null);
        }

        watched.Signal(Signal.Of(watcher, AddOnTurn));
        return new(watcher, watched);
    }

    /// <summary>The same for a monitor or a link, to which an actor that is yet to be started is not down.</summary>
    public static Watch StartAndAdd(IRecipient actor, IWatcher watcher)
    {
        (actor.Cell?.Kind as RegisteredKind)?.StartHere(onlyFirst: true);
        return Add(actor, watcher, starts: true);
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
