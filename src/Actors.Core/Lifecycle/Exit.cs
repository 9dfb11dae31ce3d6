namespace Actors;

/// <summary>How an instance ends.</summary>
internal sealed record Exit(ActorError Reason)
{
    public bool Restarts { get; init; }

    /// <summary>Whether the instance's own code brought it about, so that the next one might do the same.</summary>
    public bool ByItself { get; init; }

    /// <summary>Whether it waited for the messages before it, as the children's ends then do.</summary>
    public bool AfterQueued { get; init; }

    public bool IsKill => Reason.Code is ExitReason.Kill;
}
