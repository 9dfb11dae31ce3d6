using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Actors;

/// <summary>
/// An object that handles one message at a time, so that its fields need no locks. Its constructor's parameters come
/// from a dependency injection scope that ends with it.
/// </summary>
/// <remarks>
/// Other code holds a handle, never the actor. The members are public for the sake of lambda actors and extension
/// methods, and the methods throw unless they are called on the actor's own turn.
/// </remarks>
public abstract class Actor
{
    ActorCell? cell;

    /// <summary>Ties the new actor to its mailbox, so that even a constructor can use <see cref="Key"/>.</summary>
    protected Actor()
    {
        if (ActorCell.Running is { Phase: Phase.Starting, Actor: null } starting)
        {
            Attach(starting);
        }
    }

    private protected Actor(ActorCell cell) => Attach(cell);

    /// <summary>A handle to this actor. It stays good across restarts and passivation.</summary>
    public ActorRef Self => new(Cell.Address);

    /// <summary>The key of this keyed actor.</summary>
    /// <exception cref="InvalidOperationException">The actor was not registered with <c>AddKeyedActor</c>.</exception>
    public string Key => Cell.Key ?? throw new InvalidOperationException(
        $"{Cell} has no key. Register it with AddKeyedActor to give it one.");

    /// <summary>The system that runs this actor.</summary>
    public ActorSystem ActorSystem => Cell.System;

    /// <summary>
    /// Cancelled when this instance is killed, or begins to stop or restart. Pass it to what you await.
    /// </summary>
    public CancellationToken StoppingToken => Cell.Extras.Possessions.TokenOf(this, Cell);

    /// <summary>
    /// The actor that sent the message being handled, or null if none did. In interleaved work, that of the message
    /// which started the work.
    /// </summary>
    public ActorRef? Sender => Interleaving.SenderFor(Turn) is { } sender ? new(sender.Address) : null;

    /// <summary>
    /// Whether a linked actor's end arrives as <see cref="Exited"/> rather than ending this actor too. A kill is never
    /// trapped. It outlasts restarts, as links do.
    /// </summary>
    public bool TrapsExits
    {
        get => Turn.Extras.TrapsExits;
        set => Turn.Extras.TrapsExits = value;
    }

    /// <summary>
    /// What happens after a handler throws. Null means the parent's <see cref="ChildSupervision"/>, or else the
    /// default: a registered or keyed actor resumes, and a spawned one restarts.
    /// </summary>
    protected internal virtual Supervision? Supervision => null;

    /// <summary>
    /// The supervision of each child that names none of its own. It is read when the child is spawned.
    /// </summary>
    protected internal virtual Supervision? ChildSupervision => null;

    private protected virtual bool MonitorsOffTurn => false;

    internal ActorCell Cell => cell ?? throw new InvalidOperationException(
        $"This {GetType().Name} was made with 'new'. Register it with AddActor or AddKeyedActor, or Spawn it.");

    /// <summary>The cell, for a caller that is on this actor's turn.</summary>
    private protected ActorCell Turn => ActorCell.Running == Cell && Cell.Actor == this ? Cell : throw OffTurn();

    /// <summary>The cell, for a caller that is this actor's handler.</summary>
    ActorCell Handling => Turn.Envelope is { Message: not IdleTimer } && SynchronizationContext.Current == Cell
        ? Cell
        : throw new InvalidOperationException(
            $"{Cell} has no current message in a hook, an idle handler or interleaved work, or between receives. " +
            "To answer later, take a Promise.");

    /// <summary>Handles the following messages with another behaviour, and gives it those that were skipped.</summary>
    /// <param name="behavior">The new handlers.</param>
    /// <param name="push">
    /// Whether to keep the current behaviour for <see cref="Unbecome"/>, rather than replace it.
    /// </param>
    public void Become(Behavior behavior, bool push = false)
    {
        ArgumentNullException.ThrowIfNull(behavior);
        BehaviorStack.Become(Turn, behavior, push);
    }

    /// <summary>Goes back to the behaviour that the last pushing <see cref="Become"/> kept.</summary>
    /// <exception cref="InvalidOperationException">None was kept.</exception>
    public void Unbecome() => BehaviorStack.Unbecome(Turn);

    /// <summary>
    /// Keeps the message being handled for <see cref="UnstashAll"/>, with its sender and its unanswered request. What
    /// the handler returns is ignored. Past <see cref="ActorOptions.StashLimit"/> it fails instead.
    /// </summary>
    public void Stash() => Actors.Stash.Keep(Handling, skipped: false);

    /// <summary>Puts the stashed messages back, in order, ahead of those that wait in the mailbox.</summary>
    public void UnstashAll() => Actors.Stash.Of(Turn).ReplayAll();

    /// <summary>Answers the request being handled now, or sends to the sender of a plain message.</summary>
    /// <param name="reply">The reply. An <see cref="ActorError"/> fails a request.</param>
    /// <returns>False if nobody waits for it.</returns>
    public bool Reply(object? reply) => Handling.ReplyNow(reply);

    /// <summary>
    /// Passes the message being handled to another actor, which sees the same sender and answers the same request,
    /// within the same deadline. What the handler returns is ignored.
    /// </summary>
    /// <param name="to">The next actor.</param>
    /// <param name="message">What it gets instead of the message being handled, if anything.</param>
    public void Forward(ActorRef to, object? message = null)
    {
        ArgumentNullException.ThrowIfNull(to);
        Handover.Forward(Handling, to.Target, message);
    }

    /// <summary>Asks for one <see cref="Down"/> when an actor stops, or at once if it is not running.</summary>
    /// <returns>
    /// Dispose it to get none, even one that is already in the mailbox. It also ends when this actor stops or restarts.
    /// </returns>
    public IDisposable Monitor(ActorRef other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return new ActorMonitor(MonitorsOffTurn ? Cell : Turn, other);
    }

    /// <summary>
    /// Ties two actors together: if either fails or is stopped, so is the other. Linking twice is linking once.
    /// </summary>
    /// <seealso cref="TrapsExits"/>
    public void Link(ActorRef other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Actors.Link.Add(Turn, other.Target);
    }

    /// <summary>Ends a link, whichever side made it.</summary>
    public void Unlink(ActorRef other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Actors.Link.Remove(Turn, other.Target);
    }

    /// <summary>
    /// Ends this actor once the running handler is done. A registered or keyed one restarts on demand.
    /// </summary>
    /// <param name="reason">Why. The default is <see cref="ExitReason.Normal"/>.</param>
    public void Stop(ActorError? reason = null) =>
        Lifecycle.RequestExit(Turn, new Exit(reason ?? Errors.Normal) { ByItself = true });

    /// <summary>
    /// Starts work that runs on this actor, but lets other messages in at each <c>await</c>. If it throws, the promise
    /// of the message that started it fails, and <see cref="Supervision"/> decides.
    /// </summary>
    /// <remarks>
    /// The work does not go on while a handler awaits, so only <see cref="OnStopAsync"/> may await it.
    /// </remarks>
    public void Interleave(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        Interleaving.Start(Turn, work);
    }

    /// <summary>Handles a sequence's items on this actor, one at a time, with other messages in between.</summary>
    /// <param name="source">The items, such as another actor's stream.</param>
    /// <param name="onItem">Runs as interleaved work. The next item is not taken until it is done.</param>
    /// <param name="onEnd">Learns of the source's end, and its error if any. Without it, an error is a failure.</param>
    /// <returns>Dispose it to leave the stream, as this actor also does when it stops or restarts.</returns>
    public IDisposable Consume<T>(IAsyncEnumerable<T> source, Action<T> onItem, Action<ActorError?>? onEnd = null)
    {
        ArgumentNullException.ThrowIfNull(onItem);
        return Consumption.Start(Turn, source, item =>
        {
            onItem(item);
            return default;
        }, onEnd);
    }

    /// <inheritdoc cref="Consume{T}(IAsyncEnumerable{T}, Action{T}, Action{ActorError})"/>
    [OverloadResolutionPriority(2)]
    public IDisposable Consume<T>(
        IAsyncEnumerable<T> source, Func<T, ValueTask> onItem, Action<ActorError?>? onEnd = null) =>
        Consumption.Start(Turn, source, onItem ?? throw new ArgumentNullException(nameof(onItem)), onEnd);

    /// <inheritdoc cref="Consume{T}(IAsyncEnumerable{T}, Action{T}, Action{ActorError})"/>
    [OverloadResolutionPriority(1)]
    public IDisposable Consume<T>(IAsyncEnumerable<T> source, Func<T, Task> onItem, Action<ActorError?>? onEnd = null)
    {
        ArgumentNullException.ThrowIfNull(onItem);
        return Consumption.Start(Turn, source, item => new ValueTask(onItem(item)), onEnd);
    }

    /// <summary>Subscribes this actor to a group until it leaves or stops. Joining twice is joining once.</summary>
    public void Join(string group)
    {
        ArgumentException.ThrowIfNullOrEmpty(group);
        Membership.Join(Turn, group);
    }

    /// <summary>Ends a subscription. Publications that are still in the mailbox are dropped.</summary>
    public void Leave(string group)
    {
        ArgumentException.ThrowIfNullOrEmpty(group);
        Membership.Leave(Turn, group);
    }

    /// <summary>Starts a child, which is stopped before this actor stops or restarts.</summary>
    /// <param name="arguments">The constructor's arguments that do not come from dependency injection.</param>
    public ActorRef<TActor> Spawn<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        params object[] arguments)
        where TActor : Actor => new(SpawnedKind.Spawn(ActorSystem, ActorFactory.For<TActor>(arguments), Turn));

    /// <summary>Starts a lambda actor as a child, which is stopped before this actor stops or restarts.</summary>
    /// <inheritdoc cref="ActorSystem.Spawn(Func{Actor, Behavior}, Supervision, bool)" path="/param"/>
    [OverloadResolutionPriority(1)]
    public ActorRef Spawn(Func<Actor, Behavior> receive, Supervision? supervision = null, bool detached = false) =>
        new(SpawnedKind.Spawn(ActorSystem, LambdaActor.Factory(receive, supervision, detached), Turn));

    /// <summary>
    /// Starts a function over an inbox as a child, which is stopped before this actor stops or restarts.
    /// </summary>
    /// <inheritdoc cref="ActorSystem.Spawn(Func{Inbox, Task}, Supervision, bool)" path="/param"/>
    public ActorRef Spawn(Func<Inbox, Task> run, Supervision? supervision = null, bool detached = false) =>
        new(SpawnedKind.Spawn(ActorSystem, Inbox.Factory(run, supervision ?? ChildSupervision, detached), Turn));

    /// <summary>Starts a pool as a child, which is stopped before this actor stops or restarts.</summary>
    /// <inheritdoc cref="ActorSystem.SpawnPool" path="/param"/>
    public ActorRef<TActor> SpawnPool<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        PoolOptions options, params object[] arguments)
        where TActor : Actor => new(Pool.Spawn(ActorSystem, ActorFactory.For<TActor>(arguments), options, Turn));

    /// <summary>The handlers that this instance starts with. Called once, before <see cref="OnStartAsync"/>.</summary>
    protected internal abstract Behavior Receive();

    /// <summary>Runs before this instance's first message. If it throws, the waiting requests fail.</summary>
    protected internal virtual ValueTask OnStartAsync() => default;

    /// <summary>
    /// Runs after this instance's last message and its children's end, also when it restarts. It does not run if the
    /// instance failed to start.
    /// </summary>
    /// <param name="reason">Why the instance ends.</param>
    protected internal virtual ValueTask OnStopAsync(ActorError reason) => default;

    /// <summary>Runs on an instance that is to be replaced, before its children stop and its stop hook runs.</summary>
    /// <param name="reason">The failure.</param>
    protected internal virtual ValueTask OnRestartingAsync(ActorError reason) => default;

    /// <summary>
    /// Runs on an instance that replaces a failed one, after its start hook and before its first message.
    /// </summary>
    /// <param name="reason">The failure.</param>
    protected internal virtual ValueTask OnRestartedAsync(ActorError reason) => default;

    /// <summary>Learns that a handler threw. True if the actor deals with it, so that no supervision applies.</summary>
    internal virtual bool TakeFailure(Exception exception) => false;

    /// <summary>Runs as each handler ends, if the cell has extras.</summary>
    internal virtual void AfterMessage()
    {
    }

    internal virtual void OnExitRequested()
    {
    }

    internal void Attach(ActorCell to)
    {
        cell = to;
        to.Actor = this;
    }

    InvalidOperationException OffTurn() => new(Cell.Actor == this
        ? $"{Cell} was used from outside its turn, as from Task.Run, a callback, or after ConfigureAwait(false). " +
          "Send it a message through Self instead."
        : $"This instance of {Cell} has ended. Pass StoppingToken to work that may outlive it.");
}
