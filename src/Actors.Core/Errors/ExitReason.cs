namespace Actors;

/// <summary>The usual reasons for an actor's end. Any <see cref="ActorError"/> can be one too.</summary>
public enum ExitReason
{
    /// <summary>The actor finished its work.</summary>
    Normal,

    /// <summary>Somebody stopped the actor through its handle.</summary>
    UserShutdown,

    /// <summary>
    /// The actor must end now: its <see cref="Actor.StoppingToken"/> is cancelled under a running handler.
    /// </summary>
    Kill,

    /// <summary>The keyed actor was passivated.</summary>
    Idle,

    /// <summary>The actor system is shutting down.</summary>
    SystemShutdown,

    /// <summary>The actor's parent stopped or restarted.</summary>
    ParentStopped,

    /// <summary>The actor's node has left the cluster.</summary>
    RemoteLinkUnreachable,
}
