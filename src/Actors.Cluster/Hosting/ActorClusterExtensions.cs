using Actors.Cluster;
using Actors.Extensibility;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Actors;

/// <summary>Makes an application a node of a cluster.</summary>
public static class ActorClusterExtensions
{
    /// <summary>
    /// Spreads the registered and keyed actors over all the nodes that run this application, and makes
    /// <see cref="ActorCluster"/> injectable. Call it once.
    /// </summary>
    /// <param name="actors">What <c>AddActors</c> returned.</param>
    /// <param name="configuration">
    /// The application's configuration, whose <c>Actors:Cluster</c> section is read now.
    /// </param>
    /// <param name="configure">Registers further messages and spawnable actors.</param>
    /// <returns><paramref name="actors"/>, for chaining.</returns>
    /// <exception cref="OptionsValidationException">A setting is out of its range, or unsafe.</exception>
    public static ActorsBuilder AddCluster(
        this ActorsBuilder actors, IConfiguration configuration, Action<ActorClusterBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(actors);
        ArgumentNullException.ThrowIfNull(configuration);
        var services = actors.Services;
        if (services.Any(service => service.ServiceType == typeof(ActorCluster)))
        {
            throw new InvalidOperationException(
                "AddCluster has already been called. Put all of the set-up in one call.");
        }

        ActorSettings.RequireKnown<ActorClusterOptions>(configuration, ActorClusterOptions.Section);
        var options = configuration.GetSection(ActorClusterOptions.Section).Get<ActorClusterOptions>() ?? new();
        if (options.FindFaults().ToArray() is [_, ..] faults)
        {
            throw new OptionsValidationException(Options.DefaultName, typeof(ActorClusterOptions), faults);
        }

        var cluster = new ActorClusterBuilder();
        configure?.Invoke(cluster);
        services.AddSingleton(options).AddSingleton(cluster).AddSingleton<Publications>();
        services.Configure<WireContract>(contract => contract.Types.UnionWith(MessageScan.Find(services, cluster)));
        services.AddSingleton(provider => new ActorNetwork(provider.GetRequiredService<ActorSystem>()));
        services.AddSingleton(provider => new ActorCluster(
            provider.GetRequiredService<ActorNetwork>(),
            provider.GetRequiredService<Membership>(),
            provider.GetRequiredService<Publications>()));
        services.AddOrleans(silo =>
        {
            SiloSetup.Apply(silo, options);
            cluster.Orleans?.Invoke(silo);
        });

        // A pool, because that is the one kind of registered actor that each node has its own of.
        return actors.AddPool<NodeActor>(new() { Size = 1 });
    }
}
