namespace Actors;

/// <summary>How an instance ends.</summary>
internal sealed record Exit(ActorError Reason)
{
    /// <summary>The time until the next instance starts, if this is a restart.</summary>
    public TimeSpan? Pause { get; init; }

    public bool Restarts => Pause is not null;

    /// <summary>Whether the instance's own code brought it about, so that the next one might do the same.</summary>
    public bool ByItself { get; init; }

    public bool ByParent { get; init; }

    /// <summary>Whether it waited for the messages before it, as the children's ends then do.</summary>
    public bool AfterQueued { get; init; }

    public bool IsKill => Reason.Code is ExitReason.Kill;
}
