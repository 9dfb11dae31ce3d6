namespace Actors;

/// <summary>
/// Runs an instance's last hooks and frees what it had. A step that throws does not keep the rest from running.
/// </summary>
internal static class Retirement
{
    public static async ValueTask RunAsync(ActorCell cell)
    {
        var (actor, extras, started) = (cell.Actor, cell.Extras, cell.Behavior is not null);
        if (started && extras.Exit!.Restarts)
        {
            await GuardAsync(cell, () => actor!.OnRestartingAsync(extras.Exit.Reason));
        }

        await Children.StopAllAsync(cell);
        if (started)
        {
            await GuardAsync(cell, () => actor!.OnStopAsync(extras.Exit!.Reason));
        }

        if (extras.Gate is { } gate)
        {
            // The next instance must load what this one wrote.
            gate.Stage();
            extras.FailedGate = await gate.FlushAsync() is null ? extras.FailedGate : gate;
        }

        await GuardAsync(cell, () => DisposeAsync(actor));
        await GuardAsync(cell, () => extras.Scope?.DisposeAsync() ?? default);
        (cell.Actor, cell.Behavior, extras.Behaviors, extras.Scope) = (null, null, null, null);
        IdleTimer.Set(cell, null);
        extras.PossessionsIfAny?.EndAll();
        extras.Gate = null;
    }

    static async ValueTask GuardAsync(ActorCell cell, Func<ValueTask> step)
    {
        try
        {
            await step();
            cell.Gate?.Stage();
        }
        catch (Exception exception)
        {
            var error = Supervisor.Report(cell, "stopping", exception);
            cell.Gate?.Undo(error);
        }
    }

    static ValueTask DisposeAsync(Actor? actor)
    {
        if (actor is IAsyncDisposable disposable)
        {
            return disposable.DisposeAsync();
        }

        (actor as IDisposable)?.Dispose();
        return default;
    }
}
