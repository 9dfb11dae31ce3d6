using Actors.Storage;

namespace Actors.Testing;

/// <summary>An <see cref="IActorStore"/> for tests, whose writes can be held up or made to fail.</summary>
/// <remarks>
/// It uses no threads, so it suits a <see cref="TestSystem"/>. Give one to two systems to test a restart or a conflict.
/// </remarks>
public sealed class InMemoryActorStore : IActorStore
{
    readonly Lock gate = new();
    readonly Dictionary<StateId, StoredState> states = [];
    readonly Queue<bool> failures = new();
    TaskCompletionSource? pause;
    int writeCount;

    /// <summary>True, since any number of systems in this process can use it.</summary>
    public bool IsShared => true;

    /// <summary>While false, every read, write and search fails. The default is true.</summary>
    public bool IsAvailable { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); } = true;

    /// <summary>How many calls of <see cref="WriteAsync"/> have begun, whatever came of them.</summary>
    public int WriteCount => Volatile.Read(ref writeCount);

    /// <summary>Makes writes wait, uncommitted, until <see cref="ResumeWrites"/> or their timeout.</summary>
    public void PauseWrites() => Interlocked.CompareExchange(ref pause, new(), null);

    /// <summary>Lets the waiting writes, and later ones, go on.</summary>
    public void ResumeWrites() => Interlocked.Exchange(ref pause, null)?.SetResult();

    /// <summary>Makes one more write throw, beginning with one that is paused.</summary>
    /// <param name="afterCommit">Whether it commits all the same, as when only the database's answer is lost.</param>
    public void FailNextWrite(bool afterCommit = false)
    {
        lock (gate)
        {
            failures.Enqueue(afterCommit);
        }
    }

    /// <inheritdoc/>
    public ValueTask<StoredState?> ReadAsync(StateId id, CancellationToken cancellationToken)
    {
        lock (gate)
        {
            Check(cancellationToken);
            return new(states.GetValueOrDefault(id));
        }
    }

    /// <inheritdoc/>
    public async ValueTask<bool[]> WriteAsync(IReadOnlyList<StateWrite> writes, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(writes);
        Interlocked.Increment(ref writeCount);
        if (Volatile.Read(ref pause) is { } paused)
        {
            // It keeps the caller's context, so that a system without threads takes the next step itself.
            await paused.Task.WaitAsync(cancellationToken).ConfigureAwait(true);
        }

        lock (gate)
        {
            Check(cancellationToken);
            var fails = failures.TryDequeue(out var afterCommit);
            if (fails && !afterCommit)
            {
                throw new IOException("The write was made to fail.");
            }

            bool[] outcomes = [.. writes.Select(TryCommit)];
            return fails ? throw new TimeoutException("The write was made to time out after its commit.") : outcomes;
        }
    }

    /// <inheritdoc/>
    public ValueTask<IReadOnlyList<StoredAlarm>> FindAlarmsAsync(
        IReadOnlyList<string> names, DateTimeOffset until, int limit, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(names);
        lock (gate)
        {
            Check(cancellationToken);
            return new([.. states
                .Where(entry => entry.Value.WakeAt <= until && names.Contains(entry.Key.Name))
                .Select(entry => new StoredAlarm(entry.Key, entry.Value.WakeAt!.Value))
                .OrderBy(alarm => alarm.Time)
                .Take(limit)]);
        }
    }

    void Check(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (!IsAvailable)
        {
            throw new IOException("The store was made unavailable.");
        }
    }

    bool TryCommit(StateWrite write)
    {
        if ((states.GetValueOrDefault(write.Id)?.Version ?? 0) != write.ExpectedVersion)
        {
            return false;
        }

        if (write.State is { } state)
        {
            states[write.Id] = state with { Json = state.Json.ToArray() };
        }
        else
        {
            states.Remove(write.Id);
        }

        return true;
    }
}
