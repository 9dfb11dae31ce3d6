using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Actors;

/// <summary>Builds one frame in a buffer that its thread uses again.</summary>
internal sealed class FrameWriter : IDisposable
{
    const int LargestKept = 64 * 1024;

    [ThreadStatic]
    static FrameWriter? spare;

    readonly ArrayBufferWriter<byte> buffer = new(1024);
    readonly Utf8JsonWriter json;
    Network network = null!;

    FrameWriter() =>
        json = new(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true });

    /// <summary>The node that the frame is for, unless it is for all.</summary>
    public Peer? Peer { get; private set; }

    /// <summary>The frame, without its length.</summary>
    public ReadOnlySpan<byte> Bytes => buffer.WrittenSpan;

    public static FrameWriter Begin(FrameKind kind, Network network, Peer? peer)
    {
        var frame = spare ?? new();
        (spare, frame.network, frame.Peer) = (null, network, peer);
        frame.Write((byte)kind);
        return frame;
    }

    public void Write(byte value)
    {
        buffer.GetSpan(1)[0] = value;
        buffer.Advance(1);
    }

    public void Write(long value)
    {
        BinaryPrimitives.WriteInt64LittleEndian(buffer.GetSpan(sizeof(long)), value);
        buffer.Advance(sizeof(long));
    }

    public void Write(int value)
    {
        BinaryPrimitives.WriteInt32LittleEndian(buffer.GetSpan(sizeof(int)), value);
        buffer.Advance(sizeof(int));
    }

    /// <summary>As UTF-16, which keeps any key as it is. Null is written as empty.</summary>
    public void Write(string? text)
    {
        Write(text?.Length ?? 0);
        var bytes = MemoryMarshal.AsBytes(text.AsSpan());
        bytes.CopyTo(buffer.GetSpan(bytes.Length));
        buffer.Advance(bytes.Length);
    }

    public void Write(IRecipient? actor)
    {
        switch (actor?.Address)
        {
            case null:
                Write((byte)HandleKind.None);
                break;
            case ClusterAddress hosted:
                Write((byte)HandleKind.Hosted);
                Write((long)hosted.Router.Id);
                Write(hosted.Key);
                break;
            case RemoteActor remote when remote.Node == Peer?.Node:
                Write((byte)HandleKind.Readers);
                Write(remote.Id);
                break;
            case RemoteActor remote:
                Write((byte)HandleKind.Others);
                Write(remote.Node);
                Write(remote.Id);
                break;
            case var local:
                Write((byte)HandleKind.Writers);
                Write(network.Exports.IdOf(local));
                break;
        }
    }

    /// <summary>Writes a value's length and its JSON, and returns that length.</summary>
    public int Write(object value, Codec codec)
    {
        var start = buffer.WrittenCount;
        Write(0);
        json.Reset();
        codec.Write(json, value);
        var length = buffer.WrittenCount - start - sizeof(int);
        BinaryPrimitives.WriteInt32LittleEndian(MemoryMarshal.AsMemory(buffer.WrittenMemory).Span[start..], length);
        return length;
    }

    public void Dispose()
    {
        buffer.ResetWrittenCount();
        (network, Peer, spare) = (null!, null, buffer.Capacity <= LargestKept ? this : null);
    }
}
