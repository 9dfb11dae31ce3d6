namespace Actors;

/// <summary>One place in a pool. A worker that ends is replaced for the next message, until the pool ends for good.</summary>
internal sealed class WorkerKind(ActorFactory factory, ActorCell manager) : ActorKind(manager.System, factory)
{
    bool dismissed; // Read and written on the worker's turn.

    public override bool Revives => !dismissed;

    /// <summary>Whether the pool is a registered one, which itself comes back on demand.</summary>
    public bool OutlivesPool => manager.Kind.Revives;

    public override Supervision DefaultSupervision => Supervision.Restart;

    public override ActorCell Parent => manager;

    public override void OnExitRequested(Exit exit) => dismissed |= exit.ByParent && !OutlivesPool;

    public override void Remove(ActorCell cell)
    {
    }
}
