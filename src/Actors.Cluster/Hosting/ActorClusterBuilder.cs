namespace Actors.Cluster;

/// <summary>
/// Says what may cross between nodes, and gives access to Orleans. Every node of a cluster should say the same.
/// </summary>
public sealed class ActorClusterBuilder
{
    internal ActorClusterBuilder()
    {
    }

    internal HashSet<Type> Messages { get; } = [];

    internal Dictionary<string, Spawnable> Spawnables { get; } = [];

    internal Action<ISiloBuilder>? Orleans { get; private set; }

    /// <summary>
    /// Lets a type, or an enum of error codes, cross between nodes. The assemblies of the registered actors need none
    /// of this for their enums, their typed messages and requests, and their types with a
    /// <see cref="WireNameAttribute"/>.
    /// </summary>
    public ActorClusterBuilder AddMessage<TMessage>()
    {
        Messages.Add(typeof(TMessage));
        return this;
    }

    /// <summary>Lets other nodes start an actor here, with <see cref="ActorCluster.SpawnAsync"/>.</summary>
    /// <param name="name">What they call it.</param>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public ActorClusterBuilder AddSpawnable<TActor>(string name)
        where TActor : Actor
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        var spawnable = new Spawnable(typeof(TActor), static (system, arguments) => system.Spawn<TActor>(arguments));
        return Spawnables.TryAdd(name, spawnable)
            ? this
            : throw new ArgumentException($"'{name}' already names {Spawnables[name].Type.Name}.", nameof(name));
    }

    /// <summary>
    /// Runs after the cluster's own set-up of Orleans, so that it can change a setting or a provider.
    /// </summary>
    public ActorClusterBuilder ConfigureOrleans(Action<ISiloBuilder> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        Orleans += configure;
        return this;
    }
}
