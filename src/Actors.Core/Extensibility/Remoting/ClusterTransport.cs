using System.Diagnostics.CodeAnalysis;

namespace Actors.Extensibility;

/// <summary>
/// What a system needs to span machines: a way to carry bytes, and a directory that gives each name one owner. Register
/// one as a singleton, and have it report to <see cref="ActorNetwork"/>. Its constructor must not need the system.
/// </summary>
[Experimental(ActorSeams.DiagnosticId)]
public abstract class ClusterTransport
{
    /// <summary>This process's name, which no other process has had or will have.</summary>
    public abstract string LocalNode { get; }

    /// <summary>Whether this node has joined the cluster, and has not left it.</summary>
    public abstract bool IsMember { get; }

    /// <summary>The most JSON that one message, reply or item may take.</summary>
    public abstract int MaxMessageBytes { get; }

    /// <summary>How much may wait for one node before further messages are refused.</summary>
    public abstract int MaxQueuedBytes { get; }

    /// <summary>
    /// Brings a batch to another node's <see cref="ActorNetwork.ExchangeAsync"/>, trying again until it has that
    /// call's result. A node's next batch is not sent before. Repeats are harmless. If it throws, the node counts as
    /// gone.
    /// </summary>
    /// <returns>That result, or null if the node has left the cluster for good.</returns>
    public abstract Task<byte[]?> SendAsync(string node, byte[] batch);

    /// <summary>
    /// Finds or chooses the node that owns a name. It calls <see cref="ActorNetwork.Own"/> on that node first, each
    /// time. It throws if there is no answer for now.
    /// </summary>
    public abstract Task<string> LocateAsync(string name);

    /// <summary>
    /// Offers up a name that this node owns and has not used for a while. The transport calls
    /// <see cref="ActorNetwork.TryRelease"/>, and if that is true frees the name before any further call of Own.
    /// </summary>
    public abstract Task ReleaseAsync(string name);
}
