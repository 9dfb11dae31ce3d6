using Actors.Storage;

namespace Actors;

/// <summary>
/// One actor's row in the store, as far as this process knows. It belongs to the <see cref="StateWriter"/>.
/// </summary>
internal sealed class StateSlot(StateId id, long version)
{
    /// <summary>
    /// A new row starts at a random version. Were it always 1, a process that had read a row before it was deleted and
    /// made again could pass the check with its old state.
    /// </summary>
    public StateWrite Next(StoredState? state) => new(
        id, version, state is null ? null : state with { Version = NextVersion() });

    public void Committed(StateWrite write) => version = write.State?.Version ?? 0;

    long NextVersion() => version > 0 ? version + 1 : Random.Shared.NextInt64(1, 1L << 52);
}
