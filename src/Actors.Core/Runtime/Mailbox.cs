using System.Runtime.InteropServices;

namespace Actors;

/// <summary>
/// A lock-free queue with many writers and one reader, and the flag that decides who that reader is. Writers push
/// onto a stack with one compare-and-swap; the reader takes the stack whole and reverses it. Signals have a lane of
/// their own, which overtakes messages, is read even while a handler awaits, and never closes.
/// </summary>
/// <remarks>
/// No wake-up is lost. A writer pushes and then reads <c>status</c>; the reader writes <c>status</c> and then reads
/// the stacks. Each first step is interlocked, hence a full fence, so at least one side sees the other. If both do,
/// the compare-and-swap to <c>Claimed</c> picks one. A writer that claims before it pushes is the reader, and
/// needs no waking. The stacks have no ABA problem, since nothing pops a single node.
/// Storing a variable pays for the collector's write barrier even if it is null, so a lone message takes branches that
/// store a constant or nothing.
/// </remarks>
[StructLayout(LayoutKind.Explicit)]
internal struct Mailbox
{
    static readonly Envelope Closed = new();

    [FieldOffset(0)] Envelope? inbox;
    [FieldOffset(8)] int reserved;
    [FieldOffset(12)] volatile Status status;

    // A cache line away from what writers touch for each message. Sharing one halves the rate of a busy actor.
    [FieldOffset(72)] Envelope? signals;
    [FieldOffset(80)] Envelope? batch; // The reader's alone, oldest first.

    enum Status
    {
        /// <summary>Nobody reads. Any push claims the turn.</summary>
        Idle,

        /// <summary>Nobody reads, and a handler awaits. Only a signal claims the turn.</summary>
        Held,

        /// <summary>A turn is scheduled or running.</summary>
        Claimed,
    }

    public bool IsClosed => Volatile.Read(ref inbox) == Closed;

    public readonly bool IsIdle => status == Status.Idle;

    public int Reserved => Volatile.Read(ref reserved);

    public bool HasSignals => Volatile.Read(ref signals) is not null;

    /// <summary>The top of the stack: null once the reader has taken it, and an unlinked marker once closed.</summary>
    public Envelope? Newest => Volatile.Read(ref inbox);

    public readonly bool IsAtEndOfBatch => batch is null;

    public bool HasMessages => batch is not null || HasArrivals;

    bool HasArrivals => Volatile.Read(ref inbox) is { } top && top != Closed;

    /// <summary>
    /// Takes one of the limited places. A loop rather than an increment, so that the count never overshoots.
    /// </summary>
    public bool TryReserve(int limit)
    {
        for (var seen = Volatile.Read(ref reserved); seen < limit;)
        {
            var found = Interlocked.CompareExchange(ref reserved, seen + 1, seen);
            if (found == seen)
            {
                return true;
            }

            seen = found;
        }

        return false;
    }

    public void Unreserve() => Interlocked.Decrement(ref reserved);

    /// <summary>
    /// False if the mailbox is closed. Closing swaps the same word, so a push is either refused or read.
    /// </summary>
    public bool TryPush(Envelope envelope) => TryPush(ref inbox, envelope);

    public void PushSignal(Envelope signal) => TryPush(ref signals, signal);

    /// <summary>Before a push: true if no mail has come and the caller now has the turn, to run or schedule.</summary>
    public bool TryClaimEmpty() => Newest is null && TryClaim();

    /// <summary>A push by the one who has the turn, which takes no interlocked step if nothing waits.</summary>
    public bool TryPushAsReader(Envelope envelope)
    {
        if (batch is not null || Newest is not null)
        {
            return TryPush(envelope);
        }

        (envelope.Next, batch) = (null, envelope);
        return true;
    }

    /// <summary>After a push: true if the caller must now run or schedule the turn.</summary>
    public bool TryClaim() => status == Status.Idle && TryClaimFrom(Status.Idle);

    /// <summary>
    /// The same after a signal. If the swap fails, the winner's turn began after the push and will see it.
    /// </summary>
    public bool TryClaimForSignal() => status is var seen and not Status.Claimed && TryClaimFrom(seen);

    /// <summary>Gives up the turn. False if work came in meanwhile and the caller has the turn again.</summary>
    public bool TryRest(bool held)
    {
        var resting = held ? Status.Held : Status.Idle;
        Interlocked.Exchange(ref status, resting);
        return !((HasSignals || (!held && HasArrivals)) && TryClaimFrom(resting));
    }

    public Envelope? Peek() => batch ?? (HasArrivals ? batch = Reverse(Interlocked.Exchange(ref inbox, null)) : null);

    /// <summary>The oldest envelope. A bundle stays at the front, and comes again for each of its messages.</summary>
    public Envelope? Take()
    {
        var oldest = batch ?? Peek();
        if (oldest is Bundle bundle)
        {
            bundle.Message = bundle.Take();
            if (!bundle.IsSpent)
            {
                return bundle;
            }
        }

        if (oldest?.Next is { } next)
        {
            (batch, oldest.Next) = (next, null);
        }
        else
        {
            batch = null;
        }

        return oldest;
    }

    /// <summary>Puts a chain of envelopes ahead of all that wait, except for the urgent ones.</summary>
    public void Prepend(Envelope first, Envelope last)
    {
        // An abandoned request has dropped its message, and may stand before urgent ones.
        ref var front = ref batch;
        while (front is { Message: IUrgent } or Request { Message: null })
        {
            front = ref front.Next;
        }

        (last.Next, front) = (front, first);
    }

    /// <summary>The signals so far, oldest first.</summary>
    public Envelope? TakeSignals() => Reverse(Interlocked.Exchange(ref signals, null));

    /// <summary>The messages so far, oldest first, optionally refusing all later ones in the same step.</summary>
    public Envelope? TakeAll(bool close)
    {
        var all = batch;
        batch = null;
        if (!IsClosed)
        {
            ref var end = ref all;
            while (end is not null)
            {
                end = ref end.Next;
            }

            end = Reverse(Interlocked.Exchange(ref inbox, close ? Closed : null));
        }

        return all;
    }

    /// <summary>Takes the messages that match, oldest first, and leaves the others in their order.</summary>
    public List<Envelope> Extract(Func<Envelope, bool> match)
    {
        List<Envelope> taken = [];
        batch = TakeAll(close: false);
        for (ref var link = ref batch; link is { } envelope;)
        {
            if (match(envelope))
            {
                (link, envelope.Next) = (envelope.Next, null);
                taken.Add(envelope);
            }
            else
            {
                link = ref envelope.Next;
            }
        }

        return taken;
    }

    public bool TryCloseIfEmpty() => batch is null && Interlocked.CompareExchange(ref inbox, Closed, null) is null;

    static bool TryPush(ref Envelope? stack, Envelope envelope)
    {
        for (var top = Volatile.Read(ref stack); top != Closed;)
        {
            if (envelope.Next != top)
            {
                envelope.Next = top;
            }

            var found = Interlocked.CompareExchange(ref stack, envelope, top);
            if (found == top)
            {
                return true;
            }

            top = found;
        }

        return false;
    }

    static Envelope? Reverse(Envelope? newest)
    {
        if (newest?.Next is null)
        {
            return newest;
        }

        Envelope? oldest = null;
        while (newest is not null)
        {
            (newest.Next, oldest, newest) = (oldest, newest, newest.Next);
        }

        return oldest;
    }

    bool TryClaimFrom(Status seen) => Interlocked.CompareExchange(ref status, Status.Claimed, seen) == seen;
}
