using System.Diagnostics.CodeAnalysis;

namespace Actors.Extensibility;

/// <summary>
/// Accompanies one spawned actor, such as a socket's, from its construction to its end. It runs on that actor.
/// </summary>
[Experimental(ActorSeams.DiagnosticId)]
public abstract class ActorAttendant
{
    /// <summary>
    /// Runs after each construction, holding the mailbox. If the actor is told to stop by the time it ends, neither the
    /// start hook nor the stop hook runs.
    /// </summary>
    public abstract ValueTask PrepareAsync(Actor actor);

    /// <summary>
    /// Runs, once or more, when the actor is to end for good and before its stop hook. It must not throw.
    /// </summary>
    public abstract void OnEnding();

    /// <summary>Runs once, when the actor has ended. It must not throw.</summary>
    public abstract void OnEnded(ActorError reason);
}
