using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>What the cells that were started in one way share: how they are made, and where they are kept.</summary>
internal abstract class ActorKind(ActorSystem system, ActorFactory factory)
{
    public ActorSystem System => system;

    public ActorFactory Factory => factory;

    /// <summary>Null for the thread pool.</summary>
    public IScheduler? Scheduler { get; } = system.Scheduler ?? (factory.IsDetached ? DetachedThread.Scheduler : null);

    /// <summary>Set, as the system is made, if its actors are spread over a cluster.</summary>
    public Router? Router { get; set; }

    public virtual ActorCell? Parent => null;

    /// <summary>Whether a message to a stopped actor starts a new instance.</summary>
    public abstract bool Revives { get; }

    public abstract Supervision DefaultSupervision { get; }

    /// <summary>Runs between an instance's constructor and its start hook.</summary>
    public virtual Func<Actor, ValueTask>? Prepare => null;

    /// <summary>Runs on a cell's turn when it is told to end, even if it has no instance.</summary>
    public virtual void OnExitRequested(Exit exit)
    {
    }

    /// <summary>Forgets a cell that has died.</summary>
    public abstract void Remove(ActorCell cell);
}

/// <summary>A kind that is registered with the host. Its actors come back on demand until shutdown closes it.</summary>
internal abstract class HostedKind(ActorSystem system, ActorFactory factory) : ActorKind(system, factory)
{
    volatile bool closed;

    public sealed override bool Revives => !closed;

    public sealed override Supervision DefaultSupervision => Supervision.Resume;

    public abstract int Count { get; }

    public abstract IEnumerable<ActorCell> Cells { get; }

    /// <summary>The recipient of a valid key, which a kind without keys ignores.</summary>
    public IRecipient AddressOf(string? key) => !TryNormalize(ref key) ? throw new ActorException(Errors.InvalidKey)
        : Router is null ? LocalAddressOf(key)
        : new ClusterAddress(Router, key);

    /// <summary>The same in this process, whichever node owns the key.</summary>
    public abstract IRecipient LocalAddressOf(string key);

    /// <summary>Posts to the actor of a key, which a kind without keys ignores.</summary>
    public ActorError? Post(string? key, Envelope envelope, bool mayRunHere) =>
        !TryNormalize(ref key) ? Errors.InvalidKey
        : Router is null ? PostLocally(key, envelope, mayRunHere)
        : Router.Post(key, envelope, mayRunHere);

    /// <summary>
    /// The fence makes sure that a cell either is among <see cref="Cells"/> read after this, or sees it.
    /// </summary>
    public virtual void Close()
    {
        closed = true;
        Interlocked.MemoryBarrier();
    }

    protected abstract ActorError? PostLocally(string key, Envelope envelope, bool mayRunHere);

    bool TryNormalize([NotNullWhen(true)] ref string? key)
    {
        key = this is KeyedKind ? key : "";
        return this is not KeyedKind || KeyedKind.IsValid(key);
    }
}
