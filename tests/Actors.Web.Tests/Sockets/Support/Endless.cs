using System.Runtime.CompilerServices;

namespace Actors.Web.Tests.Sockets;

/// <summary>A source of numbered blocks that is always ready and never ends.</summary>
sealed class Endless
{
    public const int BlockBytes = 64 * 1024;

    readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    int produced;

    public int Produced => Volatile.Read(ref produced);

    public Task Ended => ended.Task;

    public async IAsyncEnumerable<ReadOnlyMemory<byte>> BlocksAsync(
        [EnumeratorCancellation] CancellationToken token = default)
    {
        try
        {
            while (!token.IsCancellationRequested)
            {
                var block = new byte[BlockBytes];
                BitConverter.TryWriteBytes(block, Interlocked.Increment(ref produced) - 1);
                yield return block;
            }
        }
        finally
        {
            ended.TrySetResult();
        }
    }

    /// <summary>Waits until the source stands still over many turns of the actor that pipes it.</summary>
    /// <param name="actor">It handles a <see cref="TaskCompletionSource"/>.</param>
    /// <param name="read">How many blocks the peer has read.</param>
    public async Task StalledAsync(ActorRef actor, int read = 0)
    {
        int seen;
        do
        {
            // 32 MiB is more than the kernel's buffers at both ends hold.
            seen = Produced;
            Assert.InRange(seen - read, 0, 512);
            for (var turn = 0; turn < 200; turn++)
            {
                await actor.RequestAsync(new TaskCompletionSource());
            }
        }
        while (seen == 0 || seen != Produced);
    }
}
