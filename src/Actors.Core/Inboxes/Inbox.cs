namespace Actors;

/// <summary>
/// An actor that takes a message only when asked to, so that code can read from top to bottom. Messages that a receive
/// does not match wait, in order, for a later one.
/// </summary>
/// <remarks>
/// A function given to <c>Spawn</c> runs on its inbox's turn, and may use every member. The owner of one from
/// <see cref="ActorSystem.CreateInbox"/> may use those declared here, <see cref="Actor.Self"/> and
/// <see cref="Actor.Monitor"/> on any thread, and the rest inside the handlers that it receives with.
/// </remarks>
public sealed class Inbox : Actor, IAsyncDisposable
{
    readonly Func<Inbox, Task>? function;
    readonly Supervision? supervision;
    Task running = Task.CompletedTask;
    Receipt? receipt;

    Inbox(Func<Inbox, Task> function, Supervision? supervision) =>
        (this.function, this.supervision) = (function, supervision);

    Inbox(ActorCell cell)
        : base(cell)
    {
    }

    /// <summary>Whether ordinary code owns it, rather than a spawned function.</summary>
    internal bool IsOwned => function is null;

    /// <inheritdoc/>
    protected internal override Supervision? Supervision => supervision;

    private protected override bool MonitorsOffTurn => IsOwned;

    /// <summary>Sends a message with this inbox as its sender, so that an answer comes back here.</summary>
    public void Send(ActorRef to, object message)
    {
        ArgumentNullException.ThrowIfNull(to);
        var envelope = new Envelope().Fill(message, ActorSystem);
        envelope.Sender = Cell;
        to.Target.Send(envelope);
    }

    /// <summary>Handles the oldest message that matches, waiting for one if need be.</summary>
    /// <param name="behavior">The handlers. What one of them throws is thrown here.</param>
    /// <param name="cancellationToken">Ends the wait. No message is lost.</param>
    /// <exception cref="OperationCanceledException">The token was cancelled, or the inbox has been stopped.</exception>
    /// <exception cref="InvalidOperationException">Another receive is under way.</exception>
    public Task ReceiveAsync(Behavior behavior, CancellationToken cancellationToken = default) =>
        TryReceiveAsync(behavior, Timeout.InfiniteTimeSpan, cancellationToken);

    /// <summary>Handles the oldest message that matches, or returns false if none comes in time.</summary>
    /// <param name="behavior">The handlers. What one of them throws is thrown here.</param>
    /// <param name="timeout">Up to 49 days. The default, zero, looks only at what has already arrived.</param>
    /// <param name="cancellationToken">Ends the wait. No message is lost.</param>
    /// <inheritdoc cref="ReceiveAsync" path="/exception"/>
    public Task<bool> TryReceiveAsync(
        Behavior behavior, TimeSpan timeout = default, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(behavior);
        if (timeout != Timeout.InfiniteTimeSpan)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(timeout, TimeSpan.Zero);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(timeout, ScheduledSend.Longest);
        }

        if (cancellationToken.IsCancellationRequested)
        {
            return Task.FromCanceled<bool>(cancellationToken);
        }

        var next = new Receipt(this, timeout, cancellationToken);
        Cell.Signal(Signal.Of(next, (_, next) => Begin(next, behavior)));
        return next.Task;
    }

    /// <summary>Handles matching messages for as long as a condition holds, which is asked before each.</summary>
    /// <inheritdoc cref="ReceiveAsync" path="/exception"/>
    public async Task ReceiveWhileAsync(
        Func<bool> condition, Behavior behavior, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(condition);
        while (condition())
        {
            await ReceiveAsync(behavior, cancellationToken);
        }
    }

    /// <summary>Stops the inbox. What it has not received becomes dead letters.</summary>
    public ValueTask DisposeAsync()
    {
        // The runtime disposes every actor on its own turn, where waiting for the end would never end.
        if (Cell.Actor == this && Cell.Phase != Phase.Stopping)
        {
            Self.Stop(Errors.Normal);
        }

        return ActorCell.Running == Cell || !IsOwned ? default : new(Self.WaitForExitAsync());
    }

    internal static ActorFactory Factory(Func<Inbox, Task> function, Supervision? supervision, bool detached)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new(typeof(Inbox), _ => new Inbox(function, supervision ?? Supervision.Stop)) { IsDetached = detached };
    }

    internal static Inbox Create(ActorSystem system)
    {
        var factory = new ActorFactory(typeof(Inbox), static _ => throw new System.Diagnostics.UnreachableException());
        var kind = new SpawnedKind(system, factory, system.Population.Spawned) { Supervision = Supervision.Stop };
        var cell = new ActorCell(kind) { Phase = Phase.Active, Behavior = new() };
        var inbox = new Inbox(cell);
        cell.Hold();
        kind.Admit(cell);
        return inbox;
    }

    /// <summary>Ends a receive without a message, unless a handler has already begun on one.</summary>
    internal void GiveUp(Receipt expired, CancellationToken? cancelled)
    {
        if (receipt == expired && Cell.Envelope is null)
        {
            End().GiveUp(cancelled);
        }
    }

    internal override bool TakeFailure(Exception exception)
    {
        receipt?.Failure = exception;
        return receipt is not null;
    }

    internal override void AfterMessage()
    {
        if (receipt is not null && !Actors.Stash.IsSkipping(Cell))
        {
            End().Finish();
        }
    }

    internal override void OnExitRequested()
    {
        if (Cell is { Phase: Phase.Leaving, Envelope: null })
        {
            Cell.Release();
        }
    }

    /// <inheritdoc/>
    protected internal override Behavior Receive() => new();

    /// <inheritdoc/>
    protected internal override ValueTask OnStartAsync()
    {
        // A signal, so that the function begins once the start is over and before any message.
        Cell.Signal(Signal.Of(this, static (_, inbox) => inbox.running = inbox.RunAsync()));
        return default;
    }

    /// <inheritdoc/>
    protected internal override ValueTask OnStopAsync(ActorError reason)
    {
        receipt?.GiveUp(StoppingToken);
        receipt = null;
        return new(running);
    }

    /// <summary>Between receives the mailbox is held, as it is by a handler that awaits.</summary>
    async Task RunAsync()
    {
        if (Cell.Phase != Phase.Active)
        {
            return;
        }

        Cell.Hold();
        try
        {
            await function!(this);
            Lifecycle.RequestExit(Cell, Cell.ExtrasIfAny?.Exit ?? new Exit(Errors.Normal));
        }
        catch (Exception exception) when (Supervisor.IsCancelledByExit(Cell, exception))
        {
            // The expected end of a function whose actor is stopping.
        }
        catch (OperationCanceledException) when (ActorSystem.Shutdown.HasBegun)
        {
            Lifecycle.RequestExit(Cell, new Exit(ExitReason.SystemShutdown));
        }
        catch (Exception exception)
        {
            Supervisor.Failed(Cell, "running its function", exception, canResume: false);
        }
    }

    void Begin(Receipt next, Behavior behavior)
    {
        if (Cell.Actor != this || Cell.Phase != Phase.Active)
        {
            next.GiveUp(new CancellationToken(canceled: true));
        }
        else if (receipt is not null)
        {
            next.Failure = new InvalidOperationException("An inbox has one receive at a time. Await the last.");
            next.Finish();
        }
        else
        {
            // Only a cell with extras tells its actor that a handler has ended.
            _ = Cell.Extras;
            receipt = next;
            BehaviorStack.Use(Cell, behavior.OrElse(new Behavior().SkipUnmatched()));
            Cell.Release();
            next.StartWaiting();
        }
    }

    Receipt End()
    {
        var ended = receipt!;
        receipt = null;
        IdleTimer.Set(Cell, null);
        if (Cell.Phase == Phase.Active)
        {
            Cell.Hold();
        }

        return ended;
    }
}
