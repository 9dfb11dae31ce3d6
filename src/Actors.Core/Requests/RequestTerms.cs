namespace Actors;

/// <summary>How a request is made. A null timeout is the system's default.</summary>
internal readonly record struct RequestTerms(TimeSpan? Timeout, CancellationToken CancellationToken)
{
    /// <summary>Whether a handler that returns without replying has done all that was asked.</summary>
    public bool NeedsNoReply { get; init; }

    /// <summary>Whether the asker is the web layer, which lends its thread to an idle actor.</summary>
    public bool FromGateway { get; init; }

    /// <summary>Whether it goes on waiting when shutdown ends the long polls, as an actor's request does.</summary>
    public bool OutlastsShutdown { get; init; }

    /// <summary>Where the items go, if the request opens a stream.</summary>
    public Pipe? Pipe { get; init; }
}
