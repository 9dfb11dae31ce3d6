namespace Actors;

/// <summary>Moves a cell through its <see cref="Phase"/>s. All of it runs on the cell's turn.</summary>
internal static class Lifecycle
{
    /// <summary>Takes one step for a cell that is not active. False if there is none to take.</summary>
    public static bool TryAdvance(ActorCell cell)
    {
        switch (cell.Phase)
        {
            case Phase.Dormant:
                return TryWake(cell);
            case Phase.Due:
                _ = StartAsync(cell);
                return true;
            case Phase.Leaving:
                _ = StopAsync(cell);
                return true;
            default:
                return false;
        }
    }

    /// <summary>From any thread: starts an instance without a message, if there is none.</summary>
    /// <param name="dormant">The cell.</param>
    /// <param name="onlyFirst">Whether to leave a cell alone that has had one, unless its parent ended it.</param>
    public static void Start(ActorCell dormant, bool onlyFirst = false) =>
        dormant.Signal(Signal.Of(onlyFirst, static (cell, onlyFirst) =>
        {
            if (cell is { Phase: Phase.Dormant, Kind.Revives: true }
                && !(onlyFirst && cell.ExtrasIfAny?.Exit is { ByParent: false }))
            {
                cell.ExtrasIfAny?.Exit = null;
                cell.Phase = Phase.Due;
            }
        }));

    /// <summary>
    /// Asks for the instance's end. The first reason stands, but a stop beats a restart and a kill beats all.
    /// </summary>
    public static void RequestExit(ActorCell cell, Exit exit)
    {
        cell.Kind.OnExitRequested(exit);
        if (cell.Phase is Phase.Dormant or Phase.Dead)
        {
            // Those who began to watch before this stop must not be left waiting on an instance that later mail starts.
            if (cell.Kind.Revives && !exit.Restarts)
            {
                Watchers.NotifyAll(cell);
            }

            return;
        }

        var extras = cell.Extras;
        if (extras.Exit is null || (extras.Exit.Restarts && !exit.Restarts) || exit.IsKill)
        {
            extras.Exit = exit;
        }

        if (cell.Phase == Phase.Active)
        {
            cell.Phase = Phase.Leaving;
        }

        if (!exit.Restarts)
        {
            extras.Restarts?.EndPause();
        }

        cell.Actor?.OnExitRequested();
        if (exit.IsKill)
        {
            CancelToken(cell);
            LeftoverMail.CloseUnlessRevived(cell);
            Children.Kill(cell);
        }
    }

    /// <summary>Whether the instance's <see cref="Actor.StoppingToken"/> is to be cancelled by now.</summary>
    public static bool IsCancelled(ActorCell cell) =>
        cell.Phase == Phase.Stopping
            || cell.ExtrasIfAny is { Exit.IsKill: true } or { ThreadIfAny.IsBeingKilled: true };

    static bool TryWake(ActorCell cell)
    {
        if (cell.Kind.Revives && cell.Mailbox.Peek() is { } next)
        {
            // A signal that was sent before this mail may have come in since the turn last looked. It goes first.
            if (cell.Mailbox.HasSignals)
            {
                return true;
            }

            if (next.IsWanted)
            {
                cell.ExtrasIfAny?.Exit = null;
                (cell.Phase, cell.IsUntried) = (Phase.Due, true);
                Passivation.MarkUnused(cell);
            }
            else
            {
                cell.Mailbox.Take()!.Open(cell);
            }

            return true;
        }

        Rest(cell);
        return false;
    }

    static async Task StartAsync(ActorCell cell)
    {
        cell.Phase = Phase.Starting;
        cell.Hold();
        try
        {
            var actor = cell.Kind.Factory.Create(cell);
            if (actor is IDurable durable)
            {
                await durable.LoadAsync();
            }

            if (cell.Kind.Prepare is { } prepare)
            {
                await prepare(actor);
                if (cell.ExtrasIfAny?.Exit is not null)
                {
                    return;
                }
            }

            BehaviorStack.Use(cell, actor.Receive() ?? throw new InvalidOperationException("Receive returned null."));
            await actor.OnStartAsync();
            if (cell.ExtrasIfAny?.Restarts?.Cause is { } cause)
            {
                await actor.OnRestartedAsync(cause);
            }
        }
        catch (Exception exception)
        {
            // Without a back-off, whoever waits now fails: each further attempt costs a new message, so nothing spins.
            cell.Behavior = null;
            if (!Supervisor.IsCancelledByExit(cell, exception))
            {
                var error = Supervisor.Failed(cell, "starting", exception, canResume: false);
                if (cell.Kind.Revives && !cell.Extras.Exit!.Restarts)
                {
                    LeftoverMail.Reject(cell, error);
                }
            }
        }
        finally
        {
            cell.Gate?.Stage();
            cell.Phase = cell.ExtrasIfAny?.Exit is null ? Phase.Active : Phase.Leaving;
            cell.Release();
        }
    }

    static async Task StopAsync(ActorCell cell)
    {
        var extras = cell.Extras;
        cell.Phase = Phase.Stopping;
        cell.Hold();
        CancelToken(cell);
        LeftoverMail.CloseUnlessRevived(cell);
        Interleaving.Unblock(cell);
        await Retirement.RunAsync(cell);
        if (extras.Exit!.Pause is { Ticks: > 0 } pause)
        {
            await (extras.Restarts ??= new(cell)).PauseAsync(pause);
        }

        cell.Release();
        if (extras.Exit.Restarts)
        {
            (extras.Restarts ??= new(cell)).Begin(extras.Exit.Reason);
            extras.Stash?.ReplayAll();
            var metrics = cell.System.Telemetry.Metrics;
            metrics.Count(metrics.Restarts, cell.ActorType);
            (extras.Exit, cell.Phase, cell.IsUntried) = (null, Phase.Due, true);
            return;
        }

        extras.Stash?.Reject(Errors.ReceiverDown(cell, extras.Exit.Reason));
        (extras.Restarts, extras.Stash, extras.TrapsExits) = (null, null, false);
        Membership.LeaveAll(cell);
        cell.Phase = Phase.Dormant;
        if (cell.IsUntried && extras.Exit.ByItself)
        {
            // It would not take the messages that it was started for, and neither would the next.
            LeftoverMail.Reject(cell, Errors.ReceiverDown(cell, extras.Exit.Reason));
        }

        Rest(cell);
    }

    /// <summary>For a cell without an instance: dies if it can, and tells those who watch it.</summary>
    static void Rest(ActorCell cell)
    {
        // A key's cell stays while it has mail, so the next instance gets that mail in order and two never overlap.
        if (!cell.Kind.Revives || (cell.Key is not null && cell.Mailbox.TryCloseIfEmpty()))
        {
            cell.Phase = Phase.Dead;
            LeftoverMail.Close(cell);
            cell.Kind.Remove(cell);
        }

        Watchers.NotifyAll(cell);
    }

    static void CancelToken(ActorCell cell)
    {
        try
        {
            // The fence pairs with the one in making Possessions, for a token first asked for off the turn.
            Interlocked.MemoryBarrier();
            cell.Extras.PossessionsIfAny?.TakeTokenSource()?.Cancel();
        }
        catch (AggregateException exception)
        {
            Supervisor.Report(cell, "running a callback", exception);
        }
    }
}
