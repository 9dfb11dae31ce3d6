using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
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
    /// <exception cref="InvalidOperationException">The type is already registered in another way.</exception>
    public ActorsBuilder AddActor<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>()
        where TActor : Actor => AddHandle<TActor>(ActorRegistration.Of<TActor>());

    /// <summary>Registers a pool of workers, and makes its one <see cref="ActorRef{TActor}"/> injectable.</summary>
    /// <param name="options">The pool's size and routing. Null means the defaults.</param>
    /// <exception cref="InvalidOperationException">The type is already registered in another way.</exception>
    public ActorsBuilder AddPool<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        PoolOptions? options = null)
        where TActor : Actor => AddHandle<TActor>(ActorRegistration.Of<TActor>() with { Pooled = options ?? new() });

    /// <summary>
    /// Registers a type that has one actor for each key, and makes <see cref="KeyedActors{TActor}"/> injectable.
    /// </summary>
    /// <param name="configure">Sets the type's limit, or asks for idle actors to be passivated.</param>
    /// <exception cref="InvalidOperationException">The type is already registered in another way.</exception>
    public ActorsBuilder AddKeyedActor<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        Action<KeyedActorOptions>? configure = null)
        where TActor : Actor
    {
        var options = Register(ActorRegistration.Of<TActor>() with { Keyed = new() }).Keyed!;
        configure?.Invoke(options);
        options.Validate();
        Services.TryAddSingleton(services => new KeyedActors<TActor>((KeyedKind)KindOf<TActor>(services)));
        return this;
    }

    /// <summary>
    /// Changes how state is stored and messages cross machines, as by adding a source-generated context.
    /// </summary>
    /// <param name="configure">Gets System.Text.Json's defaults, with fields included.</param>
    public ActorsBuilder ConfigureJson(Action<JsonSerializerOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        Services.AddSingleton(new ActorJson(configure));
        return this;
    }

    static HostedKind KindOf<TActor>(IServiceProvider services) =>
        services.GetRequiredService<ActorSystem>().Population.Find(typeof(TActor))!;

    ActorsBuilder AddHandle<TActor>(ActorRegistration wanted)
    {
        Register(wanted);
        Services.TryAddSingleton(services => new ActorRef<TActor>(KindOf<TActor>(services).AddressOf(null)));
        return this;
    }

    ActorRegistration Register(ActorRegistration wanted)
    {
        var registration = Services
            .Where(service => service.ServiceType == typeof(ActorRegistration))
            .Select(service => (ActorRegistration)service.ImplementationInstance!)
            .FirstOrDefault(known => known.ActorType == wanted.ActorType);
        if (registration is null)
        {
            Services.AddSingleton(registration = wanted);
        }

        return wanted.Method == registration.Method ? registration : throw new InvalidOperationException(
            $"{wanted.ActorType.Name} is registered with both {registration.Method} and {wanted.Method}. Keep one.");
    }
}
