using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>
/// One call of <c>AddActor</c>, or of <c>AddKeyedActor</c> or <c>AddPool</c> if it has their options.
/// </summary>
internal sealed record ActorRegistration(
    ActorFactory Factory, KeyedActorOptions? Keyed = null, PoolOptions? Pooled = null)
{
    [DynamicallyAccessedMembers(ActorFactory.Constructors)]
    public required Type ActorType { get; init; }

    public static ActorRegistration Of<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>()
        where TActor : Actor => new(ActorFactory.For<TActor>()) { ActorType = typeof(TActor) };

    public string Method => Keyed is not null ? nameof(ActorsBuilder.AddKeyedActor)
        : Pooled is not null ? nameof(ActorsBuilder.AddPool)
        : nameof(ActorsBuilder.AddActor);

    public HostedKind CreateKind(ActorSystem system) => Keyed is not null ? new KeyedKind(system, Factory, Keyed)
        : Pooled is not null ? Pool.Register(system, Factory, Pooled)
        : RegisteredKind.Single(system, Factory);
}
