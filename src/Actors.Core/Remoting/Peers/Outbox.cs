using System.Buffers;
using System.Buffers.Binary;

namespace Actors;

/// <summary>
/// The frames on their way to one node, cut into numbered batches. This node has one call to it in flight, and what
/// comes meanwhile forms the next batch. A batch may also ride on the answer to one of that node's calls.
/// </summary>
internal sealed class Outbox(Peer peer)
{
    /// <summary>Below the size at which arrays go to the large object heap.</summary>
    const int BatchBytes = 64 * 1024;

    readonly Lock gate = new();
    readonly Queue<byte[]> full = new();
    ArrayBufferWriter<byte> filling = new();
    long queued;
    long sequence;
    int added;
    int holds;
    bool pumping;
    bool closed;

    /// <summary>The number of frames so far. It wraps around.</summary>
    public int Added => Volatile.Read(ref added);

    /// <summary>Returns why not, if the frame is refused.</summary>
    /// <param name="frame">What to send.</param>
    /// <param name="bounded">False for an answer, a cancellation or an item, which their requests bound.</param>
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
            added++;
            if (filling.WrittenCount >= BatchBytes)
            {
                full.Enqueue(Seal());
            }

            StartPump();
            return null;
        }
    }

    /// <summary>Makes no further call until <see cref="Release"/>, which carries the frames for less.</summary>
    public void Hold()
    {
        lock (gate)
        {
            holds++;
        }
    }

    /// <summary>Ends a hold, and returns the next batch, or no bytes. The caller must see that it arrives.</summary>
    public byte[] Release()
    {
        lock (gate)
        {
            holds--;
            var batch = Take();
            Discount(batch);
            StartPump();
            return batch;
        }
    }

    public void Close()
    {
        lock (gate)
        {
            (closed, filling) = (true, new());
            full.Clear();
        }
    }

    void StartPump()
    {
        if (!pumping && holds == 0 && (filling.WrittenCount > 0 || full.Count > 0))
        {
            pumping = true;
            ThreadPool.UnsafeQueueUserWorkItem(static outbox => _ = outbox.PumpAsync(), this, preferLocal: false);
        }
    }

    async Task PumpAsync()
    {
        for (var batch = Next(sent: []); batch is not []; batch = Next(batch))
        {
            await peer.Exchange.CallAsync(batch).ConfigureAwait(false);
        }
    }

    byte[] Next(byte[] sent)
    {
        lock (gate)
        {
            Discount(sent);
            var batch = holds == 0 ? Take() : [];
            pumping = batch is not [];
            return batch;
        }
    }

    void Discount(byte[] batch) => queued -= Math.Max(0, batch.Length - sizeof(long));

    byte[] Take() => full.TryDequeue(out var oldest) ? oldest : filling.WrittenCount > 0 ? Seal() : [];

    byte[] Seal()
    {
        var batch = GC.AllocateUninitializedArray<byte>(sizeof(long) + filling.WrittenCount);
        BinaryPrimitives.WriteInt64LittleEndian(batch, ++sequence);
        filling.WrittenSpan.CopyTo(batch.AsSpan(sizeof(long)));
        filling.ResetWrittenCount();
        filling = filling.Capacity > 4 * BatchBytes ? new() : filling;
        return batch;
    }
}
