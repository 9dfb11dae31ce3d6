namespace Actors;

/// <summary>One place in a pool. A worker that ends is replaced for the next message, until the pool ends.</summary>
internal sealed class WorkerKind(ActorFactory factory, ActorCell manager) : ActorKind(manager.System, factory)
{
    bool dismissed; // Read and written on the worker's turn.

    public override bool Revives => !dismissed && manager.Phase != Phase.Dead;

    public override Supervision DefaultSupervision => Supervision.Restart;

    public override ActorCell Parent => manager;

    public override Func<Actor, ValueTask>? Prepare => OutlivesPool ? RecallManager : null;

    /// <summary>Whether the pool is a registered one, which itself comes back on demand.</summary>
    bool OutlivesPool => manager.Kind.Revives;

    public override void OnExitRequested(Exit exit) => dismissed |= exit.ByParent && !OutlivesPool;

    public override void Remove(ActorCell cell)
    {
    }

    /// <summary>Brings a stopped pool back with its worker, which the next stop would otherwise not reach.</summary>
    /// <remarks>A manager whose exit is not seen here has yet to stop its workers, this one among them.</remarks>
    static ValueTask RecallManager(Actor worker)
    {
        if (worker.Cell is { ExtrasIfAny.Exit: null, Kind.Parent: { Extras.Exit: not null } manager })
        {
            manager.TryEnqueue(new Recall());
        }

        return default;
    }

    /// <summary>Starts an instance as a message would, but is not handled.</summary>
    sealed class Recall : Envelope
    {
        public override Envelope? Open(ActorCell cell) => null;
    }
}
