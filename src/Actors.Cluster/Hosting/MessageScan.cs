using Microsoft.Extensions.DependencyInjection;

namespace Actors.Cluster;

/// <summary>
/// Finds the types that may cross between nodes. It looks only at the application's own code, at start-up.
/// </summary>
internal static class MessageScan
{
    static readonly Type[] Contracts =
        [typeof(IMessage<>), typeof(IRequest<>), typeof(IHasReply<>), typeof(IHasItems<>)];

    public static IEnumerable<Type> Find(IServiceCollection services, ActorClusterBuilder cluster) => services
        .Select(service => service.ServiceType)
        .Where(type => IsMadeFrom(type, typeof(ActorRef<>)) || IsMadeFrom(type, typeof(KeyedActors<>)))
        .Select(handle => handle.GenericTypeArguments[0])
        .Concat(cluster.Spawnables.Values.Select(spawnable => spawnable.Type))
        .Select(actor => actor.Assembly)
        .Distinct()
        .SelectMany(assembly => assembly.GetTypes())
        .Where(Travels)
        .Concat(cluster.Messages);

    static bool Travels(Type type) => type is { IsAbstract: false, ContainsGenericParameters: false }
        && !type.IsAssignableTo(typeof(Actor))
        && (type.IsEnum || type.IsDefined(typeof(WireNameAttribute), inherit: false)
            || type.GetInterfaces().Any(face => Contracts.Any(contract => IsMadeFrom(face, contract))));

    static bool IsMadeFrom(Type type, Type open) =>
        type.IsConstructedGenericType && type.GetGenericTypeDefinition() == open;
}
