using System.Buffers;
using System.Buffers.Binary;

namespace Actors;

/// <summary>The frames on their way to one node. One batch is in flight, and what comes meanwhile forms the next.</summary>
internal sealed class Outbox(Peer peer)
{
    /// <summary>Below the size at which arrays go to the large object heap.</summary>
    const int BatchBytes = 64 * 1024;

    readonly Lock gate = new();
    readonly Queue<byte[]> full = new();
    ArrayBufferWriter<byte> filling = new();
    long queued;
    long sequence;
    bool pumping;
    bool closed;

    /// <summary>Returns why not, if the frame is refused.</summary>
    /// <param name="frame">What to send.</param>
    /// <param name="bounded">False for an answer, a cancellation or an item, whose number their requests bound.</param>
    public ActorError? TryAdd(FrameWriter frame, bool bounded)
    {
        var bytes = frame.Bytes;
        lock (gate)
        {
            if (closed || (bounded && queued >= peer.Network.Transport.MaxQueuedBytes))
            {
                return closed ? RemoteErrors.Unreachable(peer.Node) : RemoteErrors.Backlog;
            }

            var room = filling.GetSpan(sizeof(int) + bytes.Length);
            BinaryPrimitives.WriteInt32LittleEndian(room, bytes.Length);
            bytes.CopyTo(room[sizeof(int)..]);
            filling.Advance(sizeof(int) + bytes.Length);
            queued += sizeof(int) + bytes.Length;
            if (filling.WrittenCount >= BatchBytes)
            {
                full.Enqueue(Seal());
            }

            if (pumping)
            {
                return null;
            }

            pumping = true;
        }

        ThreadPool.UnsafeQueueUserWorkItem(static outbox => _ = outbox.PumpAsync(), this, preferLocal: false);
        return null;
    }

    public void Close()
    {
        lock (gate)
        {
            (closed, filling) = (true, new());
            full.Clear();
        }
    }

    async Task PumpAsync()
    {
        for (var batch = Next(sent: 0); batch is not null; batch = Next(batch.Length))
        {
            if (!await peer.Network.Transport.SendAsync(peer.Node, ++sequence, batch).ConfigureAwait(false))
            {
                peer.Network.NodeDown(peer.Node);
            }
        }
    }

    byte[]? Next(int sent)
    {
        lock (gate)
        {
            queued -= sent;
            var batch = full.TryDequeue(out var oldest) ? oldest : filling.WrittenCount > 0 ? Seal() : null;
            pumping = batch is not null;
            return batch;
        }
    }

    byte[] Seal()
    {
        var batch = filling.WrittenSpan.ToArray();
        filling.ResetWrittenCount();
        filling = filling.Capacity > 4 * BatchBytes ? new() : filling;
        return batch;
    }
}
