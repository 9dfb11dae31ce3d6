using System.Net.WebSockets;

namespace Actors.Web.WebSockets;

/// <summary>
/// Writes frames in order without making the sender wait. The sender that finds it idle starts the write on its own
/// thread, so a socket whose peer keeps up has no queue and no writer task.
/// </summary>
internal sealed class SendQueue(WebSocket socket, WebSocketActorOptions options)
{
    Queue<Frame>? waiting;
    long waitingBytes;
    bool writing;
    bool broken;
    Closure? closure;
    TaskCompletionSource? closed;

    /// <summary>Returns false if the peer is too far behind. What waited is then gone, and nothing follows.</summary>
    public bool TrySend(Frame frame, out int dropped)
    {
        dropped = 0;
        lock (this)
        {
            if (closure is not null)
            {
                return true;
            }

            if (writing)
            {
                return TryEnqueue(frame, ref dropped);
            }

            writing = true;
        }

        _ = WriteAsync(frame);
        return true;
    }

    /// <summary>Puts the close frame last, once. When the task ends, the queue is done with the socket.</summary>
    public Task CloseAsync(Closure how)
    {
        lock (this)
        {
            if (closed is not null)
            {
                return closed.Task;
            }

            closure ??= how;
            closed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            if (writing)
            {
                Enqueue(Frame.Close);
                return closed.Task;
            }

            writing = true;
        }

        _ = WriteAsync(Frame.Close);
        return closed.Task;
    }

    bool TryEnqueue(Frame frame, ref int dropped)
    {
        var room = options.MaxSendBufferBytes - frame.Cost;
        if (waitingBytes > room && options.SendBufferFullMode == SendBufferFullMode.Close)
        {
            // Refusing more here, under the lock, keeps a racing sender's frame from arriving after the gap.
            closure = Closure.SendBufferFull(options.MaxSendBufferBytes);
            waiting = null;
            waitingBytes = 0;
            return false;
        }

        while (waitingBytes > room && TryDequeue(out _))
        {
            dropped++;
        }

        Enqueue(frame);
        return true;
    }

    void Enqueue(Frame frame)
    {
        (waiting ??= new Queue<Frame>()).Enqueue(frame);
        waitingBytes += frame.Cost;
    }

    bool TryDequeue(out Frame frame)
    {
        frame = default;
        if (waiting?.TryDequeue(out frame) != true)
        {
            waiting = null;
            return false;
        }

        waitingBytes -= frame.Cost;
        return true;
    }

    // Only the one who set `writing` runs this. It is cleared under the lock that finds the queue empty, so a frame
    // is either seen by this loop or starts the next.
    async Task WriteAsync(Frame frame)
    {
        // The caller is usually an actor, and the server's awaits must not come back to its turn. Leaving an async
        // method restores the caller's context.
        SynchronizationContext.SetSynchronizationContext(null);
        while (true)
        {
            try
            {
                await (broken ? ValueTask.CompletedTask : Write(frame));
            }
            catch (Exception)
            {
                // Aborting makes the reader fail too, and report the lost connection. Where it has failed already, a
                // reset would only keep the peer from reading why.
                broken = true;
                if (socket.State is WebSocketState.Open or WebSocketState.CloseReceived)
                {
                    socket.Abort();
                }
            }

            if (frame.Type == WebSocketMessageType.Close)
            {
                closed!.SetResult();
                return;
            }

            lock (this)
            {
                if (!TryDequeue(out frame))
                {
                    writing = false;
                    return;
                }
            }
        }
    }

    ValueTask Write(Frame frame)
    {
        if (frame.Type != WebSocketMessageType.Close)
        {
            return socket.SendAsync(frame.Payload.AsMemory(), frame.Type, endOfMessage: true, CancellationToken.None);
        }

        return new ValueTask(closure!.Status switch
        {
            null => Task.CompletedTask,
            WebSocketCloseStatus.Empty => socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default),
            { } status => socket.CloseOutputAsync(status, closure.Description, default),
        });
    }
}
