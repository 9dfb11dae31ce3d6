using System.Net;

namespace Actors.Cluster;

/// <summary>One process of a cluster. One that is started again is another node.</summary>
public sealed record ClusterNode
{
    internal ClusterNode(string id, IPEndPoint endpoint, ActorRef actor) =>
        (Id, Endpoint, Actor) = (id, endpoint, actor);

    /// <summary>Its name in logs and errors.</summary>
    public string Id { get; }

    /// <summary>Where the other nodes reach it.</summary>
    public IPEndPoint Endpoint { get; }

    /// <summary>An actor that lives as long as the node. Monitor it to learn of the node's loss.</summary>
    public ActorRef Actor { get; }

    /// <inheritdoc cref="Id"/>
    public override string ToString() => Id;
}
