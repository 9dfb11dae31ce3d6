namespace Actors;

/// <summary>Passes a parent's end on to its children. It runs on the parent's turn.</summary>
internal static class Children
{
    public static void Kill(ActorCell parent)
    {
        foreach (var child in parent.Extras.Children?.Snapshot() ?? [])
        {
            child.Stop(new Exit(ExitReason.Kill) { ByParent = true });
        }
    }

    public static async ValueTask StopAllAsync(ActorCell parent)
    {
        var extras = parent.Extras;
        var children = extras.Children?.Snapshot(close: true) ?? [];
        foreach (var child in children)
        {
            child.Stop(new Exit(ExitReason.ParentStopped) { ByParent = true, AfterQueued = extras.Exit!.AfterQueued });
            Wait.Add(parent, child);
        }

        foreach (var child in children)
        {
            // A pool's worker may end several instances before it comes to this stop.
            do
            {
                await ExitWaiter.WaitAsync(child);
            }
            while (child.Kind is WorkerKind { OutlivesPool: false } && child.Phase != Phase.Dead);
        }

        if (parent.Actor is not PoolManager)
        {
            extras.Children = null;
        }
    }
}
