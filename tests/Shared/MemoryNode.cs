using Actors.Extensibility;

namespace Actors.Tests;

/// <summary>One node's transport in a <see cref="MemoryCluster"/>. It loses each first answer, and repeats.</summary>
public sealed class MemoryNode(MemoryCluster cluster, string self) : ClusterTransport
{
    public const int MessageLimit = 16 * 1024;
    public const int QueueLimit = 1024 * 1024;

    volatile TaskCompletionSource? stall;
    long receivedBytes;

    public override string LocalNode => self;

    public override int MaxMessageBytes => MessageLimit;

    public override int MaxQueuedBytes => QueueLimit;

    public ActorNetwork Network { get; set; }

    public bool IsLost { get; set; }

    public override bool IsMember => Network is not null && !IsLost;

    public long ReceivedBytes => Interlocked.Read(ref receivedBytes);

    /// <summary>Set to take this node's calls in place of the other nodes, and to answer them.</summary>
    public Func<byte[], Task<byte[]>>? Wire { get; set; }

    /// <summary>The node takes no batch until it is resumed.</summary>
    public void Stall() => stall = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Resume() => stall?.TrySetResult();

    public override async Task<byte[]?> SendAsync(string node, byte[] batch)
    {
        if (Wire is not null)
        {
            return await Wire(batch);
        }

        var to = cluster[node];
        await (to.stall?.Task ?? Task.CompletedTask);
        if (IsLost || !to.IsMember)
        {
            return null;
        }

        Interlocked.Add(ref to.receivedBytes, batch.Length);
        await to.Network.ExchangeAsync(self, batch);
        var answer = await to.Network.ExchangeAsync(self, batch);
        Interlocked.Add(ref receivedBytes, answer.Length);
        await Task.Yield(); // So that a call can overtake the answer.
        await (stall?.Task ?? Task.CompletedTask);
        return IsLost ? null : answer;
    }

    public override Task<string> LocateAsync(string name) => cluster.LocateAsync(this, name);

    public override Task ReleaseAsync(string name)
    {
        cluster.Release(this, name);
        return Task.CompletedTask;
    }
}
