using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using Actors.Web.Sockets;

namespace Actors.Web.WebSockets;

/// <summary>A WebSocket, whichever side opened it. It holds a buffer only while a message is arriving.</summary>
internal sealed class WebSocketTransport(WebSocket socket, WebSocketSettings settings) : Transport
{
    const int FirstBufferBytes = 4096;

    // The shared pool keeps an array of each size on every thread, which is too dear for the largest.
    const int LargestPooledBytes = 1024 * 1024;

    int MaxMessageBytes => settings.Options.MaxMessageBytes;

    public override async Task<Closure> ReadAsync(ReceiveQueue queue)
    {
        try
        {
            while (true)
            {
                var start = await socket.ReceiveAsync(Memory<byte>.Empty, CancellationToken.None);
                if (await ReadMessageAsync(start, queue) is { } closure)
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
    async ValueTask<Closure?> ReadMessageAsync(ValueWebSocketReceiveResult part, ReceiveQueue queue)
    {
        var buffer = Rent(FirstBufferBytes);
        var length = 0;
        object message;
        try
        {
            while (!part.EndOfMessage && length <= MaxMessageBytes)
            {
                if (length == buffer.Length)
                {
                    buffer = Grow(buffer);
                }

                part = await socket.ReceiveAsync(buffer.AsMemory(length), CancellationToken.None);
                length += part.Count;
            }

            if (part.MessageType == WebSocketMessageType.Close)
            {
                return Closure.ByPeer(socket.CloseStatus, socket.CloseStatusDescription);
            }

            if (length > MaxMessageBytes)
            {
                return Closure.TooBig(MaxMessageBytes);
            }

            message = Decode(part.MessageType, buffer.AsSpan(0, length));
        }
        finally
        {
            Return(buffer);
        }

        queue.Post(message, length);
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
