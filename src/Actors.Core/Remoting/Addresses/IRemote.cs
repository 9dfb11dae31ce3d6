namespace Actors;

/// <summary>
/// A recipient that may be on another node. All that is done to it is done by posting an <see cref="Order"/>.
/// </summary>
internal interface IRemote : IRecipient
{
    ActorCell? IRecipient.Cell => null;
}

/// <summary>A spawned actor on another node, or one of this node's that has been forgotten.</summary>
internal sealed class RemoteActor(Network network, string node, long id, Type actorType) : IRemote
{
    readonly Peer? peer = node == network.Transport.LocalNode ? null : network.PeerOf(node);

    public ActorSystem System => network.System;

    /// <summary>As much as the handle that it came in said of it.</summary>
    public Type ActorType => actorType;

    public string Node => node;

    public long Id => id;

    public ActorError? Post(Envelope envelope, bool mayRunHere = false) =>
        peer is null ? RemoteErrors.Forgotten : peer.Post(this, envelope);

    public override bool Equals(object? obj) => obj is RemoteActor other && other.Id == id && other.Node == node;

    public override int GetHashCode() => HashCode.Combine(node, id);

    public override string ToString() => $"{actorType.Name} {id} on {node}";
}

/// <summary>
/// A registered or keyed actor of a cluster, on whichever node owns it. One without a key has the empty one.
/// </summary>
internal sealed record ClusterAddress(Router Router, string Key) : IRemote
{
    public ActorSystem System => Router.Kind.System;

    public Type ActorType => Router.Kind.Factory.ActorType;

    public ActorError? Post(Envelope envelope, bool mayRunHere = false) => Router.Post(Key, envelope, mayRunHere);

    public override string ToString() => Names.Of(ActorType, Key is "" ? null : Key);
}
