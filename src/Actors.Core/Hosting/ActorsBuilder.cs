using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Actors;

/// <summary>Registers actors. <c>AddActors</c> returns it.</summary>
public sealed class ActorsBuilder
{
    internal ActorsBuilder(IServiceCollection services) => Services = services;

    /// <summary>The application's services.</summary>
    public IServiceCollection Services { get; }

    /// <summary>
    /// Registers the one actor of a type, and makes <see cref="ActorRef{TActor}"/> injectable. It starts with the
    /// host, or with its first message if that comes sooner.
    /// </summary>
    /// <exception cref="InvalidOperationException">The type is already registered as keyed.</exception>
    public ActorsBuilder AddActor<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>()
        where TActor : Actor
    {
        Register(ActorFactory.For<TActor>(), keyed: false);
        Services.TryAddSingleton(services => new ActorRef<TActor>(((RegisteredKind)KindOf<TActor>(services)).Cell));
        return this;
    }

    /// <summary>Registers a type that has one actor for each key, and makes <see cref="KeyedActors{TActor}"/> injectable.</summary>
    /// <param name="configure">Sets the type's limit, or asks for idle actors to be passivated.</param>
    /// <exception cref="InvalidOperationException">The type is already registered without keys.</exception>
    public ActorsBuilder AddKeyedActor<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        Action<KeyedActorOptions>? configure = null)
        where TActor : Actor
    {
        var options = Register(ActorFactory.For<TActor>(), keyed: true).Keyed!;
        configure?.Invoke(options);
        options.Validate();
        Services.TryAddSingleton(services => new KeyedActors<TActor>((KeyedKind)KindOf<TActor>(services)));
        return this;
    }

    static HostedKind KindOf<TActor>(IServiceProvider services) =>
        services.GetRequiredService<ActorSystem>().Population.Find(typeof(TActor))!;

    ActorRegistration Register(ActorFactory factory, bool keyed)
    {
        var registration = Services
            .Where(service => service.ServiceType == typeof(ActorRegistration))
            .Select(service => (ActorRegistration)service.ImplementationInstance!)
            .FirstOrDefault(known => known.Factory.ActorType == factory.ActorType);
        if (registration is null)
        {
            Services.AddSingleton(registration = new ActorRegistration(factory, keyed ? new() : null));
        }

        return keyed == registration.Keyed is not null ? registration : throw new InvalidOperationException(
            $"{factory.ActorType.Name} is registered with both AddActor and AddKeyedActor. Keep one of them.");
    }
}
