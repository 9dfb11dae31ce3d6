namespace Actors;

/// <summary>
/// What lies between a stream's source and its consumer: the count of items published, the credit, and the end. The
/// consumer makes it, and it travels with the request that opens the stream.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "The source has no timer to free.")]
internal abstract class Pipe(ActorSystem system, StreamOptions options)
{
    static readonly ActorError Completed = new(ExitReason.Normal);

    readonly Wakeup consumer = new(system);
    readonly Wakeup source = new(system);
    readonly CancellationTokenSource ended = new();
    ITimer? delay;
    bool delaying;
    ActorError? end;
    long published;
    long taken;

    public ActorSystem System => system;

    public StreamOptions Options => options;

    /// <summary>Whether a source has taken it on.</summary>
    public bool IsAttached { get; set; }

    /// <summary>Cancelled by the end, on the thread that brought it about.</summary>
    public CancellationToken Ended => ended.Token;

    /// <summary>Whatever was published before this turned true can still be taken.</summary>
    public bool HasEnded => Volatile.Read(ref end) is not null;

    /// <summary>Why it ended, or null if it is open or ran to its last item.</summary>
    public ActorError? Error => ReferenceEquals(end, Completed) ? null : end;

    public long Published => Volatile.Read(ref published);

    /// <summary>The number of items that the source may have written by now.</summary>
    public long Limit => Volatile.Read(ref taken) + options.Credit;

    /// <summary>The first end stands. Safe on any thread.</summary>
    public void End(ActorError? error)
    {
        if (Interlocked.CompareExchange(ref end, error ?? Completed, null) is null)
        {
            delay?.Dispose();
            consumer.Set();
            source.Set();
            ended.Cancel();
        }
    }

    /// <summary>Makes the items up to a count visible to the consumer.</summary>
    public void Publish(long count)
    {
        Interlocked.Exchange(ref published, count);
        if (!consumer.IsArmed)
        {
            return;
        }

        if (options.MaxDelay == TimeSpan.Zero || count - Volatile.Read(ref taken) >= options.MaxBatchSize)
        {
            consumer.Set();
        }
        else if (!Interlocked.Exchange(ref delaying, true))
        {
            delay ??= CleanContext.CreateTimer(system.Time, static state => ((Pipe)state!).EndDelay(), this);
            delay.Change(options.MaxDelay, Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>
    /// Writes and publishes an item that another node has sent. False if its type is wrong or it has no credit.
    /// </summary>
    public abstract bool TryAppend(object? item);

    /// <summary>Gives the source the credit of the items up to a count again.</summary>
    public void Grant(long count)
    {
        Interlocked.Exchange(ref taken, count);
        source.Set();
    }

    public ValueTask WaitForItemsAsync(long position)
    {
        var waiting = consumer.Arm();
        if (Published > position || HasEnded)
        {
            consumer.Set();
        }

        return waiting;
    }

    public ValueTask WaitForCreditAsync(long position)
    {
        var waiting = source.Arm();
        if (Limit > position || HasEnded)
        {
            source.Set();
        }

        return waiting;
    }

    // The flag falls first, so an item whose publisher still saw it up is among those that this wakes the consumer for.
    void EndDelay()
    {
        Interlocked.Exchange(ref delaying, false);
        consumer.Set();
    }
}

/// <summary>
/// A pipe's items: a ring with one writer and one reader, which the credit keeps from overtaking each other.
/// </summary>
internal sealed class Pipe<T>(ActorSystem system, StreamOptions options) : Pipe(system, options)
{
    readonly T[] ring = new T[global::System.Numerics.BitOperations.RoundUpToPowerOf2((uint)options.Credit)];

    /// <summary>Its length is a power of two.</summary>
    public T[] Ring => ring;

    public ref T this[long position] => ref ring[position & (ring.Length - 1)];

    public override bool TryAppend(object? item)
    {
        if (!(item is T || (item is null && default(T) is null)) || Published >= Limit)
        {
            return false;
        }

        if (!HasEnded)
        {
            this[Published] = (T)item!;
            Publish(Published + 1);
        }

        return true;
    }
}
