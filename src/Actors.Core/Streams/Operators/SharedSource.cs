using System.Threading.Channels;

namespace Actors;

/// <summary>
/// One enumeration of a source for many consumers, each of which gets the items from when it joins. Once the source has
/// ended or all have left, the next consumers wait for a new enumeration.
/// </summary>
/// <remarks>
/// The source runs wherever a consumer asks for an item. So if it uses an actor's state, only that actor may enumerate
/// this, and others ask the actor for a stream.
/// </remarks>
/// <typeparam name="T">The type of the items.</typeparam>
public sealed class SharedSource<T> : IAsyncEnumerable<T>
{
    readonly Lock gate = new();
    readonly IAsyncEnumerable<T> source;
    readonly int threshold;
    readonly BoundedChannelOptions options;
    Broadcast<T>? broadcast;

    internal SharedSource(IAsyncEnumerable<T> source, int threshold, BoundedChannelOptions options) =>
        (this.source, this.threshold, this.options) = (source, threshold, options);

    Broadcast<T> Current => broadcast is { IsOver: false } ? broadcast : broadcast = new(source, gate);

    /// <summary>Begins without waiting for more consumers. If it has begun, nothing changes.</summary>
    public void Connect()
    {
        lock (gate)
        {
            Current.Begin();
        }
    }

    /// <inheritdoc/>
    public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        var buffer = Channel.CreateBounded<T>(options);
        Broadcast<T> joined;
        lock (gate)
        {
            joined = Current;
            joined.Join(buffer, threshold);
        }

        try
        {
            await joined.WaitToBeginAsync(cancellationToken);
            do
            {
                while (!cancellationToken.IsCancellationRequested && buffer.Reader.TryRead(out var item))
                {
                    Pace.NoteBacklog(buffer.Reader);
                    yield return item;
                }

                cancellationToken.ThrowIfCancellationRequested();
                joined.Pull();
            }
            while (await buffer.Reader.WaitToReadAsync(cancellationToken));
        }
        finally
        {
            await joined.LeaveAsync(buffer);
        }
    }
}
