using System.Diagnostics.CodeAnalysis;
using System.Text.Json;

namespace Actors.Extensibility;

/// <summary>Where a <see cref="ClusterTransport"/> reports to its system. Every member is safe on any thread.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public sealed class ActorNetwork
{
    readonly Network network;

    /// <exception cref="InvalidOperationException">The system has no transport.</exception>
    public ActorNetwork(ActorSystem system) =>
        network = system.Network ?? throw new InvalidOperationException("No ClusterTransport is registered.");

    /// <summary>The options with which values cross the wire, handles among them.</summary>
    public JsonSerializerOptions Json => network.Wire.Json;

    /// <summary>A type's name on the wire.</summary>
    public static string NameOf(Type type) => WireTypes.NameOf(type);

    /// <summary>Whether an actor's end is final, as that of a registered or keyed one is not.</summary>
    public static bool IsSpawned(ActorRef actor) => actor.Target is RemoteActor or { Cell.Kind: SpawnedKind };

    /// <summary>Sets the actor that answers for this node. Call it before the node joins.</summary>
    public void SetNodeActor(ActorRef actor) => network.Exports.NodeActor = actor.Target;

    /// <summary>The actor that answers for a node. It is down when the node is.</summary>
    public ActorRef NodeActor(string node) => new(network.Resolve(node, Exports.NodeActorId, typeof(Actor)));

    /// <summary>
    /// Reports a member, which from now on gets this node's publications. Reporting it twice is harmless.
    /// </summary>
    public void NodeUp(string node) => network.NodeUp(node);

    /// <summary>Reports that a node has gone for good. All that waits for it fails.</summary>
    public void NodeDown(string node) => network.NodeDown(node);

    /// <summary>
    /// Delivers a node's batch to its actors, unless it is a repeat, and returns what goes back to that node's
    /// <see cref="ClusterTransport.SendAsync"/>. It waits for no handler.
    /// </summary>
    public Task<byte[]> ExchangeAsync(string node, byte[] batch) => network.PeerOf(node).Exchange.AnswerAsync(batch);

    /// <summary>
    /// Makes this node the owner of a name. False if it has no such type of actor, or is shutting down.
    /// </summary>
    public bool Own(string name) =>
        !network.System.Shutdown.IsDraining && network.RouterOf(name, out var key) is { } router && router.Own(key);

    /// <summary>Gives a name up, unless its actor is alive or has had mail of late.</summary>
    public bool TryRelease(string name) => network.RouterOf(name, out var key)?.TryRelease(key) ?? true;

    /// <summary>
    /// Gives a name up now. The task ends when its actor has handled its mail, stored its state and stopped.
    /// </summary>
    public Task EvictAsync(string name) => network.RouterOf(name, out var key)?.EvictAsync(key) ?? Task.CompletedTask;
}
