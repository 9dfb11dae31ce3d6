using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;

namespace Actors;

/// <summary>The parts of a cell that most actors never use, and so never allocate. Each is made on first use.</summary>
internal sealed class CellExtras
{
    Possessions? possessions;
    WaitingSenders? waitingSenders;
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

    /// <summary>The timestamp of the last restart.</summary>
    public long? RestartedAt { get; set; }

    public AsyncServiceScope? Scope { get; set; }

    public Roster? Children { get; set; }

    public HashSet<IWatcher>? Watchers { get; set; }

    public Dictionary<string, Membership>? Memberships { get; set; }

    /// <summary>The span of the message being handled.</summary>
    public Activity? Span { get; set; }
}
