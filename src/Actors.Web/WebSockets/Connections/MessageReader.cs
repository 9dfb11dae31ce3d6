using System.Buffers;
using System.Net.WebSockets;

namespace Actors.Web.WebSockets;

/// <summary>Reads whole messages from a socket. It holds a buffer only while a message is arriving.</summary>
internal sealed class MessageReader(WebSocket socket, MessageCodec codec, ReceiveQueue queue, int maxMessageBytes)
{
    const int FirstBufferBytes = 4096;

    // The shared pool keeps an array of each size on every thread, which is too dear for the largest.
    const int LargestPooledBytes = 1024 * 1024;

    /// <summary>Posts messages until the peer closes, breaks the size limit or is lost, and says which.</summary>
    public async Task<Closure> ReadAsync()
    {
        try
        {
            while (true)
            {
                var start = await socket.ReceiveAsync(Memory<byte>.Empty, CancellationToken.None);
                if (await ReadMessageAsync(start) is { } closure)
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

    /// <summary>
    /// Throws away what comes before the peer's close. Leaving it unread would reset the connection, and the peer
    /// might never see why it was closed.
    /// </summary>
    public async Task SkipToCloseAsync()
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

    // A method of its own, so that the idle loop above keeps neither the buffer nor the last message alive.
    async ValueTask<Closure?> ReadMessageAsync(ValueWebSocketReceiveResult part)
    {
        var buffer = Rent(FirstBufferBytes);
        var length = 0;
        object message;
        try
        {
            while (!part.EndOfMessage && length <= maxMessageBytes)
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
                return Closure.ByPeer(socket);
            }

            if (length > maxMessageBytes)
            {
                return Closure.TooBig(maxMessageBytes);
            }

            message = codec.Decode(part.MessageType, buffer.AsSpan(0, length));
        }
        finally
        {
            Return(buffer);
        }

        queue.Post(message, length);
        return null;
    }

    byte[] Grow(byte[] buffer)
    {
        var larger = Rent(Math.Min(buffer.Length * 2, maxMessageBytes + 1));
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
