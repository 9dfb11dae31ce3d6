namespace Actors;

/// <summary>
/// Runs the runtime's own background work one step at a time, wherever the system runs its actors. It is a cell with
/// no actor, which still takes signals, so async work that starts on it comes back to it and needs no locks.
/// </summary>
internal sealed class Strand(ActorSystem system)
{
    readonly ActorCell cell = new(new Kind(system)) { Phase = Phase.Dead };

    public void Run<TState>(TState state, Action<TState> work) =>
        cell.Signal(Signal.Of((state, work), static (_, step) => step.work(step.state)));

    sealed class Kind(ActorSystem system)
        : ActorKind(system, new(typeof(Strand), static _ => throw new NotSupportedException()))
    {
        public override bool Revives => false;

        public override Supervision DefaultSupervision => Supervision.Resume;

        public override void Remove(ActorCell cell)
        {
        }
    }
}
