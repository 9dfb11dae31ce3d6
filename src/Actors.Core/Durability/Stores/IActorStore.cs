namespace Actors.Storage;

/// <summary>
/// Where durable actors keep their state. Register one as a singleton. Reads may overlap each other and the one write
/// that a system has under way. Any exception means that the store is unavailable, and a write's outcome unknown.
/// </summary>
public interface IActorStore
{
    /// <summary>Whether processes on other machines can use the same data, as the nodes of a cluster must.</summary>
    bool IsShared { get; }

    /// <summary>The last committed state of an actor, or null if it has none.</summary>
    ValueTask<StoredState?> ReadAsync(StateId id, CancellationToken cancellationToken);

    /// <summary>Commits, durably and in one transaction, each write whose actor is at its expected version.</summary>
    /// <param name="writes">At most one for each actor.</param>
    /// <param name="cancellationToken">Cancelled when the write has taken too long.</param>
    /// <returns>For each write, whether it was committed. A conflict does not fail the others.</returns>
    ValueTask<bool[]> WriteAsync(IReadOnlyList<StateWrite> writes, CancellationToken cancellationToken);

    /// <summary>The alarms that are due by a time, earliest first.</summary>
    /// <param name="names">The only <see cref="StateId.Name"/>s to look among.</param>
    /// <param name="until">The latest time to include.</param>
    /// <param name="limit">The most to return.</param>
    /// <param name="cancellationToken">Cancelled when the search has taken too long.</param>
    ValueTask<IReadOnlyList<StoredAlarm>> FindAlarmsAsync(
        IReadOnlyList<string> names, DateTimeOffset until, int limit, CancellationToken cancellationToken);
}
