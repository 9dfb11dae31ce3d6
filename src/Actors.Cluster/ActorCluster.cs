using System.Text.Json;
using Actors.Extensibility;

namespace Actors.Cluster;

/// <summary>
/// The nodes of the cluster, and actors on a node of one's choice. Registered and keyed actors need none of it.
/// </summary>
public sealed class ActorCluster
{
    readonly ActorNetwork network;
    readonly Membership membership;
    readonly Publications publications;

    internal ActorCluster(ActorNetwork network, Membership membership, Publications publications) =>
        (this.network, this.membership, this.publications) = (network, membership, publications);

    /// <summary>This process.</summary>
    public ClusterNode LocalNode => membership.Local;

    /// <summary>The nodes that are up, as far as this one knows. Empty before it joins and after it leaves.</summary>
    public IReadOnlyList<ClusterNode> Nodes => membership.Nodes;

    /// <summary><see cref="Nodes"/> now, and again after each change. A slow consumer skips to the latest.</summary>
    public async IAsyncEnumerable<IReadOnlyList<ClusterNode>> WatchNodesAsync(
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        await using var changes = membership.Changes.GetAsyncEnumerator(cancellationToken);
        do
        {
            yield return Nodes;
        }
        while (await changes.MoveNextAsync());
    }

    /// <summary>Starts an actor on a node. It lives until it is stopped or the node goes.</summary>
    /// <typeparam name="TActor">The actor's class, a base class, or an interface that it implements.</typeparam>
    /// <param name="node">Where it is to run.</param>
    /// <param name="name">What that node gave to <see cref="ActorClusterBuilder.AddSpawnable"/>.</param>
    /// <param name="arguments">
    /// The constructor's arguments that do not come from dependency injection, in order.
    /// </param>
    /// <param name="timeout">Null for <see cref="ActorOptions.RequestTimeout"/>.</param>
    /// <param name="cancellationToken">Withdraws the request.</param>
    /// <exception cref="ActorException">
    /// A <see cref="ClusterError"/>, or the node was lost or did not answer in time.
    /// </exception>
    public async Task<ActorRef<TActor>> SpawnAsync<TActor>(
        ClusterNode node,
        string name,
        object[]? arguments = null,
        TimeSpan? timeout = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(node);
        ArgumentException.ThrowIfNullOrEmpty(name);
        var request = new SpawnActor(
            name,
            ActorNetwork.NameOf(typeof(TActor)),
            [.. (arguments ?? []).Select(argument => JsonSerializer.SerializeToElement(argument, network.Json))]);
        var spawning = timeout is { } limit
            ? node.Actor.RequestAsync(request, limit, cancellationToken)
            : node.Actor.RequestAsync(request, cancellationToken);
        return (await spawning).As<TActor>();
    }

    /// <summary>Lets any node find an actor on this one by a name.</summary>
    /// <returns>Dispose it to free the name, which also happens when a spawned actor ends.</returns>
    /// <exception cref="ArgumentException">This node has already published an actor under that name.</exception>
    public IDisposable Publish<TActor>(string name, ActorRef<TActor> actor)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(actor);
        return publications.Add(name, actor, typeof(TActor));
    }

    /// <summary>Finds a published actor.</summary>
    /// <typeparam name="TActor">The type that it was published as, or a base class or interface of that.</typeparam>
    /// <param name="name">What it was published under.</param>
    /// <param name="node">The node to ask. Null asks them all, and takes the first that has it.</param>
    /// <param name="cancellationToken">Withdraws the request.</param>
    /// <exception cref="ActorException">
    /// A <see cref="ClusterError"/>, or a node was lost or did not answer in time.
    /// </exception>
    public async Task<ActorRef<TActor>> LookupAsync<TActor>(
        string name, ClusterNode? node = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        var request = new FindActor(name, ActorNetwork.NameOf(typeof(TActor)));
        var asked = (node is null ? Nodes : [node]).DefaultIfEmpty(LocalNode).Select(each => each.Actor);
        try
        {
            return (await asked.RequestAnyAsync(request, cancellationToken: cancellationToken)).As<TActor>();
        }
        catch (ActorException failed)
            when (failed.InnerException is AggregateException { InnerExceptions: [_, ..] errors })
        {
            // That a node does not have the name is the least that can be learnt from it.
            throw errors.Cast<ActorException>().MinBy(error => error.Error.Code is ClusterError.NameNotFound)!;
        }
    }
}
