using System.Reflection;
using System.Text.Json;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Cluster;

[WireName("actors.spawn")]
internal sealed record SpawnActor(string Name, string HandleType, JsonElement[] Arguments) : IHasReply<ActorRef>;

[WireName("actors.find")]
internal sealed record FindActor(string Name, string HandleType) : IHasReply<ActorRef>;

internal sealed record Spawnable(Type Type, Func<ActorSystem, object[], ActorRef> Spawn);

/// <summary>
/// Answers for its node. The names in its requests are only ever compared with those of registered types.
/// </summary>
internal sealed class NodeActor(
    ActorClusterBuilder cluster, Publications publications, ActorNetwork network, IServiceProviderIsService services)
    : Actor
{
    protected override Behavior Receive() => new Behavior()
        .Answer((FindActor find) => Find(find))
        .Answer((SpawnActor spawn, Promise<ActorRef> promise) =>
        {
            var spawned = Spawn(spawn);
            if (!spawned.IsSuccess)
            {
                promise.Fail(spawned.Error);
            }
            else if (!promise.Deliver(spawned.Value))
            {
                spawned.Value.Stop();
            }
        });

    static ActorError? Mismatch(Type actor, string wanted)
    {
        var types = actor.GetInterfaces().ToList();
        for (var type = actor; type is not null; type = type.BaseType)
        {
            types.Add(type);
        }

        return types.Any(type => ActorNetwork.NameOf(type) == wanted)
            ? null
            : new(ClusterError.WrongHandleType, $"The actor is a {actor.Name}, which is no {wanted}.");
    }

    Result<ActorRef> Find(FindActor find) => publications.Find(find.Name) is not { } entry
        ? new ActorError(ClusterError.NameNotFound, $"No actor is published as '{find.Name}'.")
        : Mismatch(entry.Type, find.HandleType) ?? new Result<ActorRef>(entry.Actor);

    Result<ActorRef> Spawn(SpawnActor spawn)
    {
        if (!cluster.Spawnables.TryGetValue(spawn.Name, out var spawnable))
        {
            return new ActorError(ClusterError.UnknownActorType,
                $"The node has no '{spawn.Name}'. Add it with AddSpawnable.");
        }

        if (Mismatch(spawnable.Type, spawn.HandleType) is { } mismatch)
        {
            return mismatch;
        }

        var signatures = spawnable.Type.GetConstructors()
            .Select(constructor => constructor.GetParameters().Where(each => !IsInjected(each.ParameterType)).ToArray())
            .ToArray();
        var fits = signatures.Select(parameters => Bind(parameters, spawn.Arguments)).OfType<object[]>();
        return fits.FirstOrDefault() is { } arguments
            ? spawnable.Spawn(ActorSystem, arguments)
            : new ActorError(ClusterError.WrongArguments,
                $"'{spawn.Name}' takes {string.Join(" or ", signatures.Select(Describe))}.");
    }

    /// <summary>The container claims every <see cref="IEnumerable{T}"/>, even one of plain values.</summary>
    bool IsInjected(Type type) => services.IsService(
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IEnumerable<>)
            ? type.GenericTypeArguments[0] : type);

    static string Describe(ParameterInfo[] parameters) =>
        $"({string.Join(", ", parameters.Select(each => $"{each.ParameterType.Name} {each.Name}"))})";

    object[]? Bind(ParameterInfo[] parameters, JsonElement[] given)
    {
        if (given.Length > parameters.Length || !parameters[given.Length..].All(rest => rest.HasDefaultValue))
        {
            return null;
        }

        try
        {
            var bound = given
                .Zip(parameters, (json, parameter) => json.Deserialize(parameter.ParameterType, network.Json))
                .ToArray();
            return bound.Contains(null) ? null : [.. bound.OfType<object>()];
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException
            or InvalidCastException or NotSupportedException or ActorException)
        {
            return null;
        }
    }
}
