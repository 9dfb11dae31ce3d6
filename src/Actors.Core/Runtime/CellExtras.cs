using Microsoft.Extensions.DependencyInjection;

namespace Actors;

/// <summary>The parts of a cell that most actors never use, and so never allocate. Each is made on first use.</summary>
internal sealed class CellExtras
{
    Possessions? possessions;
    WaitingSenders? waitingSenders;
    DetachedThread? thread;
    volatile Wait? awaited;

    /// <summary>What ends with the current instance. Safe on any thread.</summary>
    public Possessions Possessions => LazyInitializer.EnsureInitialized(ref possessions, static () => new());

    public Possessions? PossessionsIfAny => Volatile.Read(ref possessions);

    /// <summary>Callers of <c>SendAsync</c> that wait for room. Safe on any thread.</summary>
    public WaitingSenders WaitingSenders => LazyInitializer.EnsureInitialized(ref waitingSenders, static () => new());

    public WaitingSenders? WaitingSendersIfAny => Volatile.Read(ref waitingSenders);

    /// <summary>What the held handler or hook awaits. Other actors read it to find cycles.</summary>
    public Wait? Awaited
    {
        get => awaited;
        set => awaited = value;
    }

    /// <summary>The end that is wanted or under way, or that the last instance came to.</summary>
    public Exit? Exit { get; set; }

    public Restarts? Restarts { get; set; }

    /// <summary>The behaviours that a pushing <c>Become</c> has kept.</summary>
    public Stack<Behavior>? Behaviors { get; set; }

    /// <summary>Set while a durable instance has its state. Other threads read it to answer its promises.</summary>
    public OutputGate? Gate { get; set; }

    /// <summary>The gate of an instance whose write failed. It silences work that outlives it.</summary>
    public OutputGate? FailedGate { get; set; }

    public Stash? Stash { get; set; }

    public IdleTimer? IdleTimer { get; set; }

    public bool TrapsExits { get; set; }

    public bool LivesForOneMessage { get; set; }

    public DetachedThread? ThreadIfAny => Volatile.Read(ref thread);

    public AsyncServiceScope? Scope { get; set; }

    public Roster? Children { get; set; }

    public HashSet<IWatcher>? Watchers { get; set; }

    /// <summary>The first of a linked list, since most actors that have any have one.</summary>
    public Membership? Memberships;

    public Observation? Observation { get; set; }

    /// <summary>Safe on any thread.</summary>
    public DetachedThread ThreadOf(ActorCell cell) =>
        thread ?? Interlocked.CompareExchange(ref thread, new(cell), null) ?? thread;

    /// <summary>Tells each part that the cell's handler has ended.</summary>
    public void AfterMessage(ActorCell cell)
    {
        Stash?.AfterMessage(cell.Envelope!);
        IdleTimer?.AfterMessage(cell.Envelope!);
        cell.Actor!.AfterMessage();
        Gate?.AfterStep();
        if (Observation is not null)
        {
            cell.System.Telemetry.End(cell);
        }

        if (LivesForOneMessage)
        {
            Lifecycle.RequestExit(cell, new Exit(Errors.Normal));
        }
    }
}
