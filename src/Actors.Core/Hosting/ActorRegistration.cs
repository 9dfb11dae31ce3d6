namespace Actors;

/// <summary>One call of <c>AddActor</c>, or of <c>AddKeyedActor</c> if it has keyed options.</summary>
internal sealed record ActorRegistration(ActorFactory Factory, KeyedActorOptions? Keyed)
{
    public HostedKind CreateKind(ActorSystem system) =>
        Keyed is null ? new RegisteredKind(system, Factory) : new KeyedKind(system, Factory, Keyed);
}
