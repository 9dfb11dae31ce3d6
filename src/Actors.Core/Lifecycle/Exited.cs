namespace Actors;

/// <summary>Tells an actor that traps exits that a linked actor has ended.</summary>
/// <param name="Actor">The actor that has ended.</param>
/// <param name="Reason">Why.</param>
public sealed record Exited(ActorRef Actor, ActorError Reason);
