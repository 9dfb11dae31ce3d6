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
        if (extras.Children?.Snapshot(close: true) is not { } children)
        {
            return;
        }

        var exit = new Exit(ExitReason.ParentStopped) { ByParent = true, AfterQueued = extras.Exit!.AfterQueued };
        foreach (var end in Array.ConvertAll(children, child => StopAsync(parent, child, exit)))
        {
            await end;
        }

        if (parent.Actor is not PoolManager)
        {
            extras.Children = null;
        }
    }

    /// <remarks>
    /// A pool's worker has one instance after another. So the stop and the watch are one step on the child's turn,
    /// and the end that is awaited is the one that was asked for.
    /// </remarks>
    static Task<ActorError> StopAsync(ActorCell parent, ActorCell child, Exit exit)
    {
        var waiter = new ExitWaiter(child.System);
        var killed = parent.Extras.Exit!.IsKill;
        var order = Signal.Of(waiter, (child, waiter) =>
        {
            // A kill has gone ahead, so a worker that runs now is already the replacement.
            if (!(killed && child.Kind.Revives))
            {
                Lifecycle.RequestExit(child, exit);
            }

            if (child.Kind.Revives && (child.Phase == Phase.Dormant || child.Extras.Exit is not { Restarts: false }))
            {
                waiter.OnExit(exit.Reason);
            }
            else
            {
                Watchers.AddOnTurn(child, waiter);
            }
        });
        if (!exit.AfterQueued || !child.TryEnqueue(order))
        {
            child.Signal(order);
        }

        Wait.Add(parent, child);
        return waiter.Task;
    }
}
