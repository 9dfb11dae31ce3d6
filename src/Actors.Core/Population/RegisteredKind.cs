namespace Actors;

/// <summary>The one actor or pool of a type added with <c>AddActor</c>. Its cell lasts as long as the system.</summary>
internal sealed class RegisteredKind(ActorSystem system, ActorFactory factory) : HostedKind(system, factory)
{
    /// <summary>What the injected handle points at. Set once, as the kind is made.</summary>
    public IRecipient Recipient { get; set; } = null!;

    public override int Count => Cell.Phase is Phase.Dormant or Phase.Dead ? 0 : 1;

    public override IEnumerable<ActorCell> Cells => [Cell];

    ActorCell Cell => Recipient.Cell!;

    public static RegisteredKind Single(ActorSystem system, ActorFactory factory)
    {
        var kind = new RegisteredKind(system, factory);
        kind.Recipient = new ActorCell(kind);
        return kind;
    }

    /// <summary>Starts the actor, unless a message has done so.</summary>
    public void Start()
    {
        if (Router is null)
        {
            StartHere(onlyFirst: true);
        }

        Router?.Start();
    }

    /// <inheritdoc cref="Lifecycle.Start"/>
    public void StartHere(bool onlyFirst = false) => Lifecycle.Start(Cell, onlyFirst);

    public override IRecipient LocalAddressOf(string key) => Recipient;

    protected override ActorError? PostLocally(string key, Envelope envelope, bool mayRunHere) =>
        Recipient.Post(envelope, mayRunHere);

    public override void Remove(ActorCell cell)
    {
    }
}
