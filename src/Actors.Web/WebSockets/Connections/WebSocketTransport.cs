using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using Actors.Web.Sockets;

namespace Actors.Web.WebSockets;

/// <summary>A WebSocket, whichever side opened it. It holds a large buffer only while a message is arriving.</summary>
internal sealed class WebSocketTransport(WebSocket socket, WebSocketSettings settings) : Transport
{
    // What an idle socket holds. Waiting with no buffer at all would cost each message a second read.
    const int HeadBytes = 96;
    const int FirstBufferBytes = 4096;

    // The shared pool keeps an array of each size on every thread, which is too dear for the largest.
    const int LargestPooledBytes = 1024 * 1024;

    int MaxMessageBytes => settings.Options.MaxMessageBytes;

    public override async Task<Closure> ReadAsync(ReceiveQueue queue)
    {
        var head = new byte[HeadBytes];
        try
        {
            while (true)
            {
                var part = await socket.ReceiveAsync(head.AsMemory(), CancellationToken.None);
                var closure = part.EndOfMessage
                    ? Deliver(part.MessageType, head.AsSpan(0, part.Count), queue)
                    : await ReadRestAsync(head.AsMemory(0, part.Count), queue);
                if (closure is not null)
                {
                    return closure;
                }

                await queue.WaitForRoomAsync();
            }
        }
        catch (Exception exception)
        {
            return Closure.Lost(exception);
        }
    }

    public override async Task SkipToCloseAsync()
    {
        var buffer = Rent(FirstBufferBytes);
        try
        {
            while (socket.State is WebSocketState.Open or WebSocketState.CloseSent)
            {
                await socket.ReceiveAsync(buffer.AsMemory(), CancellationToken.None);
            }
        }
        catch (Exception)
        {
            // The connection was ending anyway, for a reason that the actor already has.
        }
        finally
        {
            Return(buffer);
        }
    }

    public override ValueTask WriteAsync(Frame frame) => socket.SendAsync(
        frame.Payload.AsMemory(),
        frame.Kind == FrameKind.Text ? WebSocketMessageType.Text : WebSocketMessageType.Binary,
        endOfMessage: true,
        CancellationToken.None);

    public override Task CloseOutputAsync(Closure how) => how.Status is { } status and not WebSocketCloseStatus.Empty
        ? socket.CloseOutputAsync(status, how.Description, CancellationToken.None)
        : socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, CancellationToken.None);

    // Where the reader has failed already, a reset would only keep the peer from reading why.
    public override void OnWriteFailed()
    {
        if (socket.State is WebSocketState.Open or WebSocketState.CloseReceived)
        {
            socket.Abort();
        }
    }

    public override void Abort() => socket.Abort();

    public override void Dispose()
    {
        socket.Dispose();
        base.Dispose();
    }

    // A method of its own, so that the idle loop keeps neither the buffer nor the last message alive.
    async ValueTask<Closure?> ReadRestAsync(ReadOnlyMemory<byte> head, ReceiveQueue queue)
    {
        var (buffer, length) = (Rent(FirstBufferBytes), head.Length);
        try
        {
            head.CopyTo(buffer);
            while (length <= MaxMessageBytes)
            {
                if (length == buffer.Length)
                {
                    buffer = Grow(buffer);
                }

                var part = await socket.ReceiveAsync(buffer.AsMemory(length), CancellationToken.None);
                length += part.Count;
                if (part.EndOfMessage)
                {
                    return Deliver(part.MessageType, buffer.AsSpan(0, length), queue);
                }
            }

            return Closure.TooBig(MaxMessageBytes);
        }
        finally
        {
            Return(buffer);
        }
    }

    /// <summary>Passes on a whole message, or returns why it ends the connection.</summary>
    Closure? Deliver(WebSocketMessageType type, ReadOnlySpan<byte> payload, ReceiveQueue queue)
    {
        if (type == WebSocketMessageType.Close)
        {
            return Closure.ByPeer(socket.CloseStatus, socket.CloseStatusDescription);
        }

        if (payload.Length > MaxMessageBytes)
        {
            return Closure.TooBig(MaxMessageBytes);
        }

        queue.Post(Decode(type, payload), payload.Length);
        return null;
    }

    object Decode(WebSocketMessageType type, ReadOnlySpan<byte> payload) => settings.Codec.Decode(type, payload) switch
    {
        InvalidMessage when settings.IsClient => new TextMessage(Encoding.UTF8.GetString(payload)),
        InvalidMessage invalid => invalid.ToFrame(),
        var message => message,
    };

    byte[] Grow(byte[] buffer)
    {
        var larger = Rent(Math.Min(buffer.Length * 2, MaxMessageBytes + 1));
        buffer.CopyTo(larger, 0);
        Return(buffer);
        return larger;
    }

    static byte[] Rent(int bytes) =>
        bytes <= LargestPooledBytes ? ArrayPool<byte>.Shared.Rent(bytes) : GC.AllocateUninitializedArray<byte>(bytes);

    static void Return(byte[] buffer)
    {
        if (buffer.Length <= LargestPooledBytes)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
