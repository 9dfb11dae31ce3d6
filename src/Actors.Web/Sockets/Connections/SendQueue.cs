namespace Actors.Web.Sockets;

/// <summary>
/// Writes frames in order without making the sender wait. The sender that finds it idle starts the write on its own
/// thread, so a socket whose peer keeps up has no queue and no writer task.
/// </summary>
internal sealed class SendQueue(Transport transport, ISocketLimits options)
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

    /// <summary>
    /// Sends a stream's item, outside the limit, and waits until its write begins. False if it never will. Nothing
    /// wakes it when an overflow empties the queue, so the token must be one that closing cancels.
    /// </summary>
    public async ValueTask<bool> SendPacedAsync(Frame frame, CancellationToken token)
    {
        while (true)
        {
            TaskCompletionSource<bool> turn;
            lock (this)
            {
                if (closure is not null || broken)
                {
                    return false;
                }

                if (!writing)
                {
                    writing = true;
                    break;
                }

                turn = new(TaskCreationOptions.RunContinuationsAsynchronously);
                Enqueue(frame with { Turn = turn });
            }

            try
            {
                // An item that was the oldest when others overflowed is not dropped: it queues again.
                if (await turn.Task.WaitAsync(token))
                {
                    return true;
                }
            }
            catch (OperationCanceledException)
            {
                Withdraw(turn);
                throw;
            }
        }

        _ = WriteAsync(frame);
        return true;
    }

    /// <summary>Puts the close frame last, once. When the task ends, the queue is done with the transport.</summary>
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

        while (waitingBytes > room && TryDequeue(out var oldest))
        {
            dropped += oldest.Turn is null ? 1 : 0;
            oldest.Turn?.SetResult(false);
        }

        Enqueue(frame);
        return true;
    }

    void Enqueue(Frame frame)
    {
        (waiting ??= new Queue<Frame>()).Enqueue(frame);
        waitingBytes += frame.Cost;
    }

    // Items are outside the limit, so those of cancelled streams must not pile up behind a stalled peer.
    void Withdraw(TaskCompletionSource<bool> turn)
    {
        lock (this)
        {
            waiting = waiting is null ? null : new(waiting.Where(frame => frame.Turn != turn));
        }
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
                broken = true;
                transport.OnWriteFailed();
            }

            if (frame.Kind == FrameKind.Close)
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

            frame.Turn?.SetResult(true);
        }
    }

    ValueTask Write(Frame frame) => frame.Kind != FrameKind.Close
        ? transport.WriteAsync(frame)
        : new(closure!.Status is null ? Task.CompletedTask : transport.CloseOutputAsync(closure));
}
