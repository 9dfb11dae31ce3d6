namespace Actors;

/// <summary>Passes a parent's end on to its children. It runs on the parent's turn.</summary>
internal static class Children
{
    public static void Kill(ActorCell parent)
    {
        foreach (var child in parent.Extras.Children?.Snapshot() ?? [])
        {
            child.Stop(ExitReason.Kill);
        }
    }

    public static async ValueTask StopAllAsync(ActorCell parent)
    {
        var extras = parent.Extras;
        var children = extras.Children?.Snapshot(close: true) ?? [];
        foreach (var child in children)
        {
            child.Stop(new Exit(ExitReason.ParentStopped) { AfterQueued = extras.Exit!.AfterQueued });
            Wait.Add(parent, child);
        }

        foreach (var child in children)
        {
            await ExitWaiter.WaitAsync(child);
        }

        extras.Children = null;
    }
}
