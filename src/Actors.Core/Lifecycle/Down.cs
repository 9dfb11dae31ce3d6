namespace Actors;

/// <summary>Tells an actor that one which it monitors has ended. Each monitor gives one.</summary>
/// <param name="Actor">The actor that has ended.</param>
/// <param name="Reason">Why.</param>
public sealed record Down(ActorRef Actor, ActorError Reason);
