using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Actors;

/// <summary>Reads what a <see cref="FrameWriter"/> wrote. Reading past the end throws.</summary>
internal ref struct FrameReader(ReadOnlySpan<byte> bytes)
{
    ReadOnlySpan<byte> rest = bytes;

    public readonly bool IsEmpty => rest.IsEmpty;

    public byte ReadByte() => Take(1)[0];

    public int ReadInt() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    public long ReadLong() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    public string ReadString() => new(MemoryMarshal.Cast<byte, char>(Take(checked(ReadInt() * sizeof(char)))));

    public ReadOnlySpan<byte> ReadBlock() => Take(ReadInt());

    /// <summary>The next frame of a batch. After a length that is wrong, nothing more can be read.</summary>
    public FrameReader ReadFrame()
    {
        var reader = this;
        rest = default;
        var frame = new FrameReader(reader.ReadBlock());
        rest = reader.rest;
        return frame;
    }

    /// <summary>Null for no actor, or for one of a type that this node does not have.</summary>
    public IRecipient? ReadHandle(Peer from)
    {
        var network = from.Network;
        switch ((HandleKind)ReadByte())
        {
            case HandleKind.Hosted:
                var (router, key) = (network.RouterOf((ulong)ReadLong()), ReadString());
                return router?.IsValid(key) is true ? new ClusterAddress(router, key) : null;
            case HandleKind.Writers:
                return network.Resolve(from.Node, ReadLong(), typeof(Actor));
            case HandleKind.Readers:
                return network.Resolve(network.Transport.LocalNode, ReadLong(), typeof(Actor));
            case HandleKind.Others:
                return network.Resolve(ReadString(), ReadLong(), typeof(Actor));
            default:
                return null;
        }
    }

    ReadOnlySpan<byte> Take(int count)
    {
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}
