namespace Actors;

/// <summary>The one actor of a type added with <c>AddActor</c>. Its cell lasts as long as the system.</summary>
internal sealed class RegisteredKind : HostedKind
{
    public RegisteredKind(ActorSystem system, ActorFactory factory)
        : base(system, factory) => Cell = new ActorCell(this);

    public ActorCell Cell { get; }

    public override int Count => Cell.Phase is Phase.Dormant or Phase.Dead ? 0 : 1;

    public override IEnumerable<ActorCell> Cells => [Cell];

    /// <summary>Starts the actor, unless a message has done so.</summary>
    public void Start() => Cell.Signal(Signal.Of(this, static (cell, kind) =>
    {
        if (cell is { Phase: Phase.Dormant, ExtrasIfAny: null or { Exit: null } } && kind.Revives)
        {
            cell.Phase = Phase.Due;
        }
    }));

    public override ActorError? Post(string? key, Envelope envelope, bool mayRunHere) =>
        Cell.Post(envelope, mayRunHere);

    public override void Remove(ActorCell cell)
    {
    }
}
