namespace Actors.Web.WebSockets;

/// <summary>
/// Hands one reader's messages to a handler, one at a time. The reader may run a bounded way ahead, so that it sees
/// pongs and a close while a handler is slow. While handlers finish at once, nothing is queued or allocated.
/// </summary>
internal sealed class ReceiveQueue(SocketConnection connection, WebSocketActorOptions options)
{
    Queue<(object Message, int Bytes)>? waiting;
    int pendingMessages;
    long pendingBytes;
    bool closed;
    TaskCompletionSource? reader;
    int readerResumesBelow;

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

    public Task WaitForRoomAsync() => WaitAsync(options.MaxPendingMessages);

    public Task WaitUntilHandledAsync() => WaitAsync(1);

    /// <summary>Ignores further messages, and never again makes the reader wait.</summary>
    public void Close()
    {
        lock (this)
        {
            closed = true;
            ResumeReader();
        }
    }

    bool ReaderMayGoOn => closed || (pendingMessages < readerResumesBelow && pendingBytes < options.MaxPendingBytes);

    Task WaitAsync(int messages)
    {
        lock (this)
        {
            readerResumesBelow = messages;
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
            await connection.DeliverAsync(message);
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
