namespace Actors.Storage;

/// <summary>An actor's state as a store keeps it.</summary>
/// <param name="Version">Positive, and different after each write.</param>
/// <param name="StateVersion">The <see cref="DurableStateAttribute.Version"/> of the code that wrote it.</param>
/// <param name="Json">The state in UTF-8, to be kept byte for byte.</param>
/// <param name="WakeAt">The actor's alarm, in whole milliseconds.</param>
public sealed record StoredState(long Version, int StateVersion, ReadOnlyMemory<byte> Json, DateTimeOffset? WakeAt);
