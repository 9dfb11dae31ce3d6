using System.Collections.Concurrent;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Actors;

/// <summary>A system's part in a cluster: the other nodes, and the routers of its registered and keyed types.</summary>
internal sealed class Network : IDisposable
{
    static readonly TimeSpan SweepPeriod = TimeSpan.FromSeconds(10);

    // A node that has gone stays here, closed, so that a handle to one of its actors fails at once.
    readonly ConcurrentDictionary<string, Peer> peers = new(StringComparer.Ordinal);
    readonly Dictionary<ulong, Router> routers = [];
    readonly ITimer sweep;
    volatile Peer[] members = [];

    public Network(ActorSystem system, ClusterTransport transport)
    {
        (System, Transport) = (system, transport);
        Wire = new(this, system.Services.GetRequiredService<IOptions<WireContract>>().Value);
        system.Storage?.RequireSharedStore();

        // A pool has no state that a cluster could share, so each node keeps its own.
        foreach (var kind in system.Population.Hosted.Where(kind => kind is not RegisteredKind { Recipient: Pool }))
        {
            var router = kind.Router = new Router(this, kind);
            if (!routers.TryAdd(router.Id, router))
            {
                throw new InvalidOperationException($"Two actors are named '{router.Name}'. Change a [WireName].");
            }
        }

        sweep = CleanContext.CreateTimer(system.Time, static self => ((Network)self!).Sweep(), this);
        sweep.Change(SweepPeriod, SweepPeriod);
    }

    public ActorSystem System { get; }

    public ClusterTransport Transport { get; }

    public WireTypes Wire { get; }

    public Exports Exports { get; } = new();

    public Peer PeerOf(string node) => peers.GetOrAdd(node, static (node, network) => new(network, node), this);

    public Router? RouterOf(ulong id) => routers.GetValueOrDefault(id);

    public Router? RouterOf(string name, out string key) => RouterOf(WireTypes.IdOf(Router.Split(name, out key)));

    /// <summary>
    /// The recipient behind a spawned actor's number. One of this node's that has been forgotten is down.
    /// </summary>
    public IRecipient Resolve(string node, long id, Type actorType) =>
        (node == Transport.LocalNode ? Exports.Find(id) : null) ?? new RemoteActor(this, node, id, actorType);

    public void NodeUp(string node)
    {
        lock (peers)
        {
            if (node != Transport.LocalNode && PeerOf(node) is { IsClosed: false } peer && !members.Contains(peer))
            {
                members = [.. members, peer];
            }
        }
    }

    public void NodeDown(string node)
    {
        var peer = PeerOf(node);
        peer.Close();
        lock (peers)
        {
            members = [.. members.Where(member => member != peer)];
        }

        foreach (var router in routers.Values)
        {
            router.Start();
        }
    }

    /// <summary>Sends one copy of a publication to each other node.</summary>
    public void Publish(string group, Envelope publication)
    {
        if (members is not [_, ..] others)
        {
            return;
        }

        using var frame = FrameWriter.Begin(FrameKind.Publication, this, peer: null);
        frame.Write(group);
        frame.Write(publication.Sender);
        frame.Write(publication.Stamp?.TraceParent);
        var unwritable = Wire.TryWrite(frame, publication.Message);
        foreach (var peer in others)
        {
            if ((unwritable ?? peer.Outbox.TryAdd(frame, bounded: true))
                is { Code: not SystemError.NodeUnreachable } refusal)
            {
                System.DeadLetters.Add(Resolve(peer.Node, Exports.NodeActorId, typeof(Actor)),
                    publication.Message, refusal);
            }
        }
    }

    public void Dispose() => sweep.Dispose();

    void Sweep()
    {
        Exports.Sweep();
        Array.ForEach(members, peer => peer.Sweep());
        foreach (var router in routers.Values)
        {
            router.Sweep();
        }
    }
}
