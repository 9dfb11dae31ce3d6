using System.Threading.Channels;

namespace Actors;

/// <summary>
/// One enumeration of a shared source. It has no loop of its own: a consumer that runs dry moves the source for all,
/// so the source runs in a consumer's context and no further than somebody wants.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "It has no timer to free.")]
internal sealed class Broadcast<T>(IAsyncEnumerable<T> source, Lock gate)
{
    readonly Channel<bool> waitingRoom = Channel.CreateUnbounded<bool>();
    readonly CancellationTokenSource deserted = new();
    volatile ChannelWriter<T>[] consumers = [];
    IAsyncEnumerator<T>? items;
    TaskCompletionSource? moving;
    bool wanted;
    bool begun;

    /// <summary>Whether the source has ended or been left. Nobody joins then. Read it under the lock.</summary>
    public bool IsOver { get; private set; }

    /// <summary>Called under the lock.</summary>
    public void Begin() => begun |= waitingRoom.Writer.TryComplete();

    /// <summary>Called under the lock.</summary>
    public void Join(ChannelWriter<T> consumer, int threshold)
    {
        consumers = [.. consumers, consumer];
        if (consumers.Length >= threshold)
        {
            Begin();
        }
    }

    public ValueTask<bool> WaitToBeginAsync(CancellationToken token) => waitingRoom.Reader.WaitToReadAsync(token);

    /// <summary>Asks for an item. A move under way may have passed this consumer, so another follows it.</summary>
    public void Pull()
    {
        lock (gate)
        {
            wanted = moving is not null;
            if (wanted || IsOver)
            {
                return;
            }

            moving = new();
        }

        _ = MoveAsync(moving);
    }

    /// <summary>The last consumer to leave ends the source.</summary>
    public async ValueTask LeaveAsync(ChannelWriter<T> consumer)
    {
        Task lastMove;
        consumer.TryComplete();
        lock (gate)
        {
            consumers = Array.FindAll(consumers, other => other != consumer);
            if (consumers.Length > 0 || !begun)
            {
                return;
            }

            (IsOver, lastMove) = (true, moving?.Task ?? Task.CompletedTask);
        }

        // Whoever made the enumerator was still a consumer then, so it is there by now if it ever will be.
        await using (items)
        {
            await Pump.StopAsync(lastMove, deserted);
        }
    }

    async Task MoveAsync(TaskCompletionSource done)
    {
        try
        {
            items ??= source.GetAsyncEnumerator(deserted.Token);
            do
            {
                if (await items.MoveNextAsync())
                {
                    await DeliverAsync(items.Current);
                }
                else
                {
                    End(null);
                }
            }
            while (GoesOn());

            done.SetResult();
        }
        catch (Exception exception)
        {
            End(exception);
            done.SetException(exception);
        }
    }

    async ValueTask DeliverAsync(T item)
    {
        foreach (var consumer in consumers)
        {
            if (await consumer.WaitToWriteAsync())
            {
                consumer.TryWrite(item);
            }
        }
    }

    bool GoesOn()
    {
        lock (gate)
        {
            (moving, wanted) = (wanted && !IsOver ? moving : null, false);
            return moving is not null;
        }
    }

    void End(Exception? error)
    {
        lock (gate)
        {
            IsOver = true;
            Array.ForEach(consumers, consumer => consumer.TryComplete(error));
        }
    }
}
