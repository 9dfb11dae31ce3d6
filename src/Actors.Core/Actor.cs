using System.Diagnostics.CodeAnalysis;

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

    /// <summary>A handle to this actor. It stays good across restarts and passivation.</summary>
    public ActorRef Self => new(Cell.Address);

    /// <summary>The key of this keyed actor.</summary>
    /// <exception cref="InvalidOperationException">The actor was not registered with <c>AddKeyedActor</c>.</exception>
    public string Key => Cell.Key ?? throw new InvalidOperationException(
        $"{Cell} has no key. Register it with AddKeyedActor to give it one.");

    /// <summary>The system that runs this actor.</summary>
    public ActorSystem ActorSystem => Cell.System;

    /// <summary>Cancelled when this instance is killed, or begins to stop or restart. Pass it to what you await.</summary>
    public CancellationToken StoppingToken => Cell.Extras.Possessions.TokenOf(this, Cell);

    /// <summary>
    /// What happens after a handler throws. Null means the default: a registered or keyed actor resumes, and a
    /// spawned one restarts.
    /// </summary>
    protected internal virtual Supervision? Supervision => null;

    ActorCell Cell => cell ?? throw new InvalidOperationException(
        $"This {GetType().Name} was made with 'new'. Register it with AddActor or AddKeyedActor, or Spawn it.");

    /// <summary>The cell, for a caller that is on this actor's turn.</summary>
    ActorCell Turn => ActorCell.Running == Cell && Cell.Actor == this ? Cell : throw OffTurn();

    /// <summary>Ends this actor once the running handler is done. A registered or keyed one restarts on demand.</summary>
    /// <param name="reason">Why. The default is <see cref="ExitReason.Normal"/>.</param>
    public void Stop(ActorError? reason = null) =>
        Lifecycle.RequestExit(Turn, new Exit(reason ?? Errors.Normal) { ByItself = true });

    /// <summary>
    /// Starts work that runs on this actor, but lets other messages in at each <c>await</c>. If it throws, the promise
    /// of the message that started it fails, and <see cref="Supervision"/> decides.
    /// </summary>
    /// <remarks>The work does not go on while a handler awaits, so only <see cref="OnStopAsync"/> may await it.</remarks>
    public void Interleave(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        Interleaving.Start(Turn, work);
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
    /// <param name="receive">Makes the child's behaviour from the child itself. It runs again on a restart.</param>
    public ActorRef Spawn(Func<Actor, Behavior> receive) =>
        new(SpawnedKind.Spawn(ActorSystem, LambdaActor.Factory(receive), Turn));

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
