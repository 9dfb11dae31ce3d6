using System.Threading.Channels;
using Actors.Storage;

namespace RestDemo.Tests;

/// <summary>The demo's store, which tells of each write and can stop taking them, as if the process had died.</summary>
sealed class WatchedStore(IActorStore inner) : IActorStore, IDisposable
{
    readonly Channel<StateWrite> attempts = Channel.CreateUnbounded<StateWrite>();

    /// <summary>How many more transactions succeed.</summary>
    public int WritesLeft { get; set; } = int.MaxValue;

    public bool HidesAlarms { get; set; }

    /// <summary>Each write, once it has been committed or refused.</summary>
    public ChannelReader<StateWrite> Attempts => attempts.Reader;

    public bool IsShared => inner.IsShared;

    public ValueTask<StoredState> ReadAsync(StateId id, CancellationToken cancellationToken) =>
        inner.ReadAsync(id, cancellationToken);

    public async ValueTask<bool[]> WriteAsync(IReadOnlyList<StateWrite> writes, CancellationToken cancellationToken)
    {
        try
        {
            return WritesLeft-- > 0 ? await inner.WriteAsync(writes, cancellationToken) : throw new IOException();
        }
        finally
        {
            foreach (var write in writes)
            {
                attempts.Writer.TryWrite(write);
            }
        }
    }

    public ValueTask<IReadOnlyList<StoredAlarm>> FindAlarmsAsync(
        IReadOnlyList<string> names, DateTimeOffset until, int limit, CancellationToken cancellationToken) =>
        HidesAlarms ? new([]) : inner.FindAlarmsAsync(names, until, limit, cancellationToken);

    public Task<StateWrite> AttemptAsync(Func<StateWrite, bool> wanted) =>
        Attempts.ReadAllAsync().FirstAsync(wanted).AsTask().WaitAsync(DemoApp.Patience);

    public void Dispose() => (inner as IDisposable)?.Dispose();
}
