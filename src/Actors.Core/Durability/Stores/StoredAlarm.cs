namespace Actors.Storage;

/// <summary>An actor that wants to be woken.</summary>
/// <param name="Id">The actor.</param>
/// <param name="Time">Its <see cref="StoredState.WakeAt"/>.</param>
public readonly record struct StoredAlarm(StateId Id, DateTimeOffset Time);
