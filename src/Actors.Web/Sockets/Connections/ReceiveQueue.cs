namespace Actors.Web.Sockets;

/// <summary>
/// Hands one reader's messages to a handler, one at a time. The reader may run a bounded way ahead, so that it sees
/// pongs and a close while a handler awaits. While handlers finish at once, nothing is queued or allocated.
/// </summary>
internal sealed class ReceiveQueue(SocketConnection connection, Courier courier, SocketSettings settings)
{
    Queue<(object Message, int Bytes)>? waiting;
    int pendingMessages;
    long pendingBytes;
    bool closed;
    TaskCompletionSource? reader;
    int readerResumesBelow;
    bool waitsPastClose;

    /// <summary>A <see cref="Frame"/> is an answer to the peer that keeps its place among the replies.</summary>
    public void Post(object message, int bytes)
    {
        lock (this)
        {
            if (closed)
            {
                return;
            }

            pendingBytes += bytes;
            if (pendingMessages++ > 0)
            {
                (waiting ??= new()).Enqueue((message, bytes));
                return;
            }
        }

        _ = HandleAsync(message, bytes);
    }

    // The reader sees its own posts, so a count of zero is no older than its last one.
    public Task WaitForRoomAsync() =>
        Volatile.Read(ref pendingMessages) == 0 ? Task.CompletedTask : WaitAsync(settings.Limits.MaxPendingMessages);

    public Task WaitUntilHandledAsync() => WaitAsync(1);

    /// <summary>Waits for the last handler even though the queue is closed.</summary>
    public Task WaitUntilEmptyAsync() => WaitAsync(1, pastClose: true);

    /// <summary>Ignores further messages, and lets the reader run on to the peer's close.</summary>
    public void Close()
    {
        lock (this)
        {
            closed = true;
            ResumeReader();
        }
    }

    bool ReaderMayGoOn => (closed && !waitsPastClose)
        || (pendingMessages < readerResumesBelow && pendingBytes < settings.Limits.MaxPendingBytes);

    Task WaitAsync(int messages, bool pastClose = false)
    {
        lock (this)
        {
            (readerResumesBelow, waitsPastClose) = (messages, pastClose);
            return ReaderMayGoOn
                ? Task.CompletedTask
                : (reader = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    // The post that takes the count from zero starts this loop, and the loop ends under the lock that takes it back
    // to zero. So exactly one runs while anything is pending.
    async Task HandleAsync(object message, int bytes)
    {
        while (true)
        {
            if (message is Frame answer)
            {
                connection.Send(answer);
            }
            else if (!await courier.DeliverAsync(message) && settings.ReplyToUnhandled is { } reply)
            {
                connection.Send(reply);
            }

            lock (this)
            {
                pendingMessages--;
                pendingBytes -= bytes;
                ResumeReader();
                if (pendingMessages == 0)
                {
                    waiting = null;
                    return;
                }

                (message, bytes) = waiting!.Dequeue();
            }
        }
    }

    void ResumeReader()
    {
        if (reader is not null && ReaderMayGoOn)
        {
            reader.SetResult();
            reader = null;
        }
    }
}
