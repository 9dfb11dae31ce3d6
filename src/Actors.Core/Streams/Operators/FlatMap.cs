using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace Actors;

public static partial class Flow
{
    /// <summary>
    /// Makes a sequence of each item and reads several at once, up to 256 items ahead of the consumer. Each keeps its
    /// own order. The first error cancels the others.
    /// </summary>
    /// <param name="source">The items.</param>
    /// <param name="selector">Makes an item's sequence.</param>
    /// <param name="maxConcurrency">How many sequences may be open. The source waits meanwhile. At least 1.</param>
    public static IAsyncEnumerable<TResult> FlatMap<T, TResult>(
        this IAsyncEnumerable<T> source, Func<T, IAsyncEnumerable<TResult>> selector, int maxConcurrency = 8)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(selector);
        ArgumentOutOfRangeException.ThrowIfLessThan(maxConcurrency, 1);
        return Pump.Through<TResult>(
            Pump.Buffer(Pump.LongestRun),
            (output, token) => FlattenAsync(source.Select(selector), output, maxConcurrency, token));
    }

    static async Task FlattenAsync<T>(
        IAsyncEnumerable<IAsyncEnumerable<T>> sources, ChannelWriter<T> output, int most, CancellationToken token)
    {
        using var failing = CancellationTokenSource.CreateLinkedTokenSource(token);
        ExceptionDispatchInfo? failure = null;

        // Only the reader of the sources counts. The sequences, which may end on any thread, tell it by this channel.
        var (open, ends) = (0, Channel.CreateUnbounded<bool>());
        await DrainAsync(sources, OpenAsync);
        for (; open > 0; open--)
        {
            await ends.Reader.ReadAsync(CancellationToken.None);
        }

        failure?.Throw();

        async ValueTask OpenAsync(IAsyncEnumerable<T> source, CancellationToken cancellation)
        {
            _ = source ?? throw new InvalidOperationException("The selector of FlatMap returned null.");
            open++;
            _ = CopyAsync(source);
            for (; open == most || ends.Reader.Count > 0; open--)
            {
                await ends.Reader.ReadAsync(cancellation);
            }
        }

        async Task CopyAsync(IAsyncEnumerable<T> source)
        {
            try
            {
                await DrainAsync(source, output.WriteAsync);
            }
            finally
            {
                ends.Writer.TryWrite(true);
            }
        }

        async Task DrainAsync<TItem>(IAsyncEnumerable<TItem> source, Func<TItem, CancellationToken, ValueTask> take)
        {
            try
            {
                await Pump.DrainAsync(source, take, Pump.LongestRun, failing.Token);
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
                failing.Cancel();
            }
        }
    }
}
