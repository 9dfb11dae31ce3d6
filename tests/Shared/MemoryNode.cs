using Actors.Extensibility;

namespace Actors.Tests;

/// <summary>One node's transport in a <see cref="MemoryCluster"/>. It delivers every batch twice.</summary>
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

    public bool IsMember => Network is not null && !IsLost;

    public long ReceivedBytes => Interlocked.Read(ref receivedBytes);

    /// <summary>The node takes no batch until it is resumed.</summary>
    public void Stall() => stall = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Resume() => stall?.TrySetResult();

    public override async Task<bool> SendAsync(string node, long sequence, byte[] batch)
    {
        var to = cluster[node];
        await (to.stall?.Task ?? Task.CompletedTask);
        if (IsLost || !to.IsMember)
        {
            return false;
        }

        Interlocked.Add(ref to.receivedBytes, batch.Length);
        to.Network.Receive(self, sequence, batch);
        to.Network.Receive(self, sequence, batch);
        return true;
    }

    public override Task<string> LocateAsync(string name) => cluster.LocateAsync(this, name);

    public override Task ReleaseAsync(string name)
    {
        cluster.Release(this, name);
        return Task.CompletedTask;
    }
}
