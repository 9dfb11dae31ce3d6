namespace Actors.Storage;

/// <summary>A change that is to be made only if nobody else has made one.</summary>
/// <param name="Id">The actor.</param>
/// <param name="ExpectedVersion">The <see cref="StoredState.Version"/> that must be stored now, or 0 for none.</param>
/// <param name="State">What to store, or null to store nothing.</param>
public sealed record StateWrite(StateId Id, long ExpectedVersion, StoredState? State);
