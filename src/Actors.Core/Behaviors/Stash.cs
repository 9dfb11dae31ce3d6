namespace Actors;

/// <summary>
/// The messages that an actor has stashed or skipped, oldest first. What a handler asks of it takes effect when that
/// handler ends, so the order of its calls does not matter. It belongs to the cell's turn.
/// </summary>
internal sealed class Stash(ActorCell cell)
{
    readonly List<Entry> entries = [];
    bool replayAll;
    bool replaySkipped;
    Entry? beingReplayed;
    long arrivals;

    public int Count => entries.Count;

    public bool HasWanted => entries.Exists(entry => entry.IsWanted);

    public IEnumerable<Envelope> Envelopes => entries.Select(entry => entry.Kept);

    /// <summary>Whether the message being handled has been set aside, for want of a handler.</summary>
    public static bool IsSkipping(ActorCell cell) => cell.Envelope is SetAside { Skipped: true };

    public static Stash Of(ActorCell cell) => cell.Extras.Stash ??= new(cell);

    /// <summary>Sets aside the message being handled.</summary>
    public static void Keep(ActorCell cell, bool skipped)
    {
        _ = Of(cell);
        var kept = Handover.Detach(cell);

        // Its asker still depends on this actor, as the search for cycles has to see.
        (kept as PromisedEnvelope)?.Pledge.HeadFor(cell);
        cell.Envelope = new SetAside(kept, skipped).CopyFrom(kept);
        cell.System.Scheduler?.OnSetAside(cell, skipped);
    }

    public void ReplayAll()
    {
        replayAll = true;
        ReplayUnlessHandling();
    }

    public void ReplaySkipped()
    {
        replaySkipped = true;
        ReplayUnlessHandling();
    }

    public void AfterMessage(Envelope handled)
    {
        if (handled is SetAside { Kept: { } kept } aside)
        {
            // A replayed message that is stashed again starts no further replay, or it could go round for ever.
            replayAll &= beingReplayed is null;
            Add(new Entry(this, kept, aside.Skipped, beingReplayed?.Arrival ?? arrivals++));
        }

        beingReplayed = null;
        Replay();
    }

    /// <summary>Makes dead letters of all that is kept.</summary>
    public void Reject(ActorError error)
    {
        entries.ForEach(entry => Reject(entry, error));
        entries.Clear();
    }

    void Add(Entry entry)
    {
        var limit = cell.System.Options.StashLimit;
        if (entries.Count >= limit && entries.RemoveAll(static entry => !entry.IsWanted) == 0)
        {
            Reject(entry, Errors.StashFull);
            return;
        }

        var place = entries.Count;
        while (place > 0 && entries[place - 1].Arrival > entry.Arrival)
        {
            place--;
        }

        entries.Insert(place, entry);

        // To shutdown, a stashed request is a long poll: nothing is working on it.
        (entry.Kept as PromisedEnvelope)?.Pledge.EndWork();
    }

    void Reject(Entry entry, ActorError error)
    {
        if (entry.IsWanted)
        {
            cell.System.DeadLetters.Reject(cell, entry.Kept, error);
        }
    }

    void ReplayUnlessHandling()
    {
        if (cell.Envelope is null)
        {
            Replay();
        }
    }

    void Replay()
    {
        if (!replayAll && !replaySkipped)
        {
            return;
        }

        Entry? first = null, last = null;
        foreach (var entry in entries.Where(IsDue))
        {
            (entry.Kept as PromisedEnvelope)?.Pledge.BeginWork();
            last?.Next = entry;
            (first, last) = (first ?? entry, entry);
        }

        entries.RemoveAll(IsDue);
        (replayAll, replaySkipped) = (false, false);
        if (first is not null)
        {
            cell.Mailbox.Prepend(first, last!);
        }
    }

    bool IsDue(Entry entry) => replayAll || entry.Skipped;

    /// <summary>
    /// Stands for a kept message until its handler ends. If that throws, the message fails like any other.
    /// </summary>
    sealed class SetAside(Envelope kept, bool skipped) : SettledEnvelope
    {
        public Envelope? Kept { get; private set; } = kept;

        public bool Skipped => skipped;

        public override void Fail(ActorError error)
        {
            Kept?.Fail(error);
            Kept = null;
        }
    }

    /// <summary>A kept message, which is also the envelope that takes it back through the mailbox.</summary>
    sealed class Entry : Envelope
    {
        readonly Stash stash;

        public Entry(Stash stash, Envelope kept, bool skipped, long arrival)
        {
            (this.stash, Kept, Skipped, Arrival) = (stash, kept, skipped, arrival);
            CopyFrom(kept);
        }

        public Envelope Kept { get; }

        public bool Skipped { get; }

        /// <summary>Its place in the order, which it keeps however often it is set aside.</summary>
        public long Arrival { get; }

        public override bool IsWanted => Kept.IsWanted;

        public override Envelope? Open(ActorCell cell)
        {
            var opened = Kept.Open(cell);
            stash.beingReplayed = opened is null ? null : this;
            return opened;
        }
    }
}
