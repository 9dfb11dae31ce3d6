namespace Actors;

/// <summary>
/// Times out all of a system's requests with one timer. A request joins a lock-free list when it is sent, and stays
/// there until a sweep finds it ended. So a pooled request that is used again and again joins once per sweep, and
/// ending a request never touches the list.
/// </summary>
/// <remarks>
/// No request is missed. The asker makes it pending, fences (by pushing it into a mailbox), and then reads
/// <see cref="Request.IsWatched"/> and <c>nextSweep</c>. The sweep clears those two with interlocked writes, and then
/// reads whether it is pending. So one of them keeps it in the list, and one of them sets the timer.
/// </remarks>
internal sealed class Deadlines : IDisposable
{
    const long Never = long.MaxValue;

    /// <summary>
    /// Sweeps are a millisecond further apart for each so many requests, which bounds their share of a core.
    /// </summary>
    const int RequestsPerMillisecond = 2_000;

    /// <summary>Once so many have joined, ended requests are dropped early, lest they outlive a collection.</summary>
    const int FewestToPrune = 256;

    readonly TimeProvider time;
    readonly ITimer timer;
    readonly Lock sweeping = new();
    readonly Lock arming = new();
    readonly long defaultTimeout;
    readonly long longestPause; // How long an ended request may linger in the list.
    Request? watched;
    long nextSweep = Never;
    int joined; // Since the last sweep began. A lost update only puts pruning off.
    int pruneAt = FewestToPrune;

    public Deadlines(TimeProvider time, TimeSpan defaultTimeout)
    {
        this.time = time;
        this.defaultTimeout = Stamps(defaultTimeout);
        longestPause = Stamps(TimeSpan.FromMilliseconds(250));
        timer = CleanContext.CreateTimer(time, static state => ((Deadlines)state!).Expire(), this);
    }

    /// <summary>Stands for this system in a pooled request, without keeping it alive.</summary>
    public object Mark { get; } = new();

    public long DeadlineOf(TimeSpan? timeout, out long now)
    {
        var span = timeout is { } given ? Stamps(given) : defaultTimeout;
        now = time.GetTimestamp();
        var deadline = unchecked(now + span);
        return span == Never || deadline < now ? Never : deadline;
    }

    /// <summary>Rounded up, or -1 for never.</summary>
    public long MillisecondsTo(long deadline) => deadline == Never
        ? -1
        : (long)Math.Max(0, Math.Ceiling((deadline - time.GetTimestamp()) * 1000.0 / time.TimestampFrequency));

    public void Watch(Request request, long now)
    {
        Enlist(request);
        SweepBy(Math.Min(request.Deadline, now + longestPause));
        if (joined > pruneAt && !sweeping.IsHeldByCurrentThread && sweeping.TryEnter())
        {
            Sweep(static (_, _) => { });
            sweeping.Exit();
        }
    }

    /// <summary>Visits each pending request, with the ticket of its current use.</summary>
    public void Sweep(Action<Request, int> visit)
    {
        lock (sweeping)
        {
            joined = 0;
            var next = Interlocked.Exchange(ref watched, null);
            while (next is { } request)
            {
                (next, request.NextWatched) = (request.NextWatched, null);
                Interlocked.Exchange(ref request.IsWatched, false);

                // Should the request be used again between these reads, its ticket no longer matches.
                var ticket = request.Ticket;
                if (request.IsPendingAs(ticket))
                {
                    visit(request, ticket);
                    if (request.IsPendingAs(ticket))
                    {
                        Enlist(request);
                    }
                }
            }

            // The list must grow fourfold first, so that pruning takes a constant time for each request.
            pruneAt = Math.Max(FewestToPrune, 4 * joined);
        }
    }

    public void Dispose() => timer.Dispose();

    void Enlist(Request request)
    {
        if (!Volatile.Read(ref request.IsWatched) && !Interlocked.Exchange(ref request.IsWatched, true))
        {
            joined++;
            do
            {
                request.NextWatched = Volatile.Read(ref watched);
            }
            while (request.NextWatched is var top && Interlocked.CompareExchange(ref watched, request, top) != top);
        }
    }

    void Expire()
    {
        Interlocked.Exchange(ref nextSweep, Never);
        var now = time.GetTimestamp();
        var (earliest, pending) = (now + longestPause, 0);
        Sweep((request, ticket) =>
        {
            if (request.Deadline <= now)
            {
                request.Abandon(ticket, Errors.Timeout(request.Receiver));
            }
            else
            {
                (earliest, pending) = (Math.Min(earliest, request.Deadline), pending + 1);
            }
        });

        if (pending > 0)
        {
            var pause = TimeSpan.FromMilliseconds(1 + (pending / RequestsPerMillisecond));
            SweepBy(Math.Max(earliest, now + Stamps(pause)));
        }
    }

    void SweepBy(long due)
    {
        if (due >= Volatile.Read(ref nextSweep))
        {
            return;
        }

        lock (arming)
        {
            if (due < nextSweep)
            {
                Interlocked.Exchange(ref nextSweep, due);
                var wait = time.GetElapsedTime(time.GetTimestamp(), due);
                timer.Change(wait > TimeSpan.Zero ? wait : TimeSpan.Zero, Timeout.InfiniteTimeSpan);
            }
        }
    }

    long Stamps(TimeSpan timeout)
    {
        if (timeout == Timeout.InfiniteTimeSpan)
        {
            return Never;
        }

        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(timeout, TimeSpan.Zero);
        return (long)(timeout.Ticks * ((double)time.TimestampFrequency / TimeSpan.TicksPerSecond)); // Saturates.
    }
}
