using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Actors;

/// <summary>What the operators share that read a source while their consumer does something else.</summary>
/// <remarks>
/// Such work starts on the consumer's stack and keeps its synchronization context. Operators wait on channels, which
/// post straight to that context, and not on semaphores, which go by way of the thread pool that a test system lacks.
/// </remarks>
internal static class Pump
{
    /// <summary>How many items a source that never waits may give before others get the thread.</summary>
    public const int LongestRun = 256;

    /// <summary>A buffer that refuses an item when it is full, unless the policy is to drop one.</summary>
    public static BoundedChannelOptions Buffer(int capacity, StreamOverflow overflow = StreamOverflow.Fail)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        return new(capacity)
        {
            FullMode = overflow switch
            {
                StreamOverflow.Fail => BoundedChannelFullMode.Wait,
                StreamOverflow.DropOldest => BoundedChannelFullMode.DropOldest,
                StreamOverflow.DropNewest => BoundedChannelFullMode.DropWrite,
                _ => throw new ArgumentOutOfRangeException(nameof(overflow)),
            },
        };
    }

    /// <summary>The items that some work writes, and then any error. The work ends with the enumeration.</summary>
    public static async IAsyncEnumerable<T> Through<T>(
        BoundedChannelOptions options,
        Func<ChannelWriter<T>, CancellationToken, Task> fill,
        [EnumeratorCancellation] CancellationToken token = default)
    {
        var buffer = Channel.CreateBounded<T>(options);
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(token);
        var filling = CompleteAfterAsync(buffer.Writer, () => fill(buffer.Writer, leaving.Token));
        try
        {
            while (await buffer.Reader.WaitToReadAsync(token))
            {
                if (buffer.Reader.TryRead(out var item))
                {
                    Pace.NoteBacklog(buffer.Reader);
                    yield return item;
                }
            }
        }
        finally
        {
            await StopAsync(filling, leaving);
        }
    }

    /// <summary>Reads a source to its end, and heeds the token even if the source does not.</summary>
    public static async Task DrainAsync<T>(
        IAsyncEnumerable<T> source, Func<T, CancellationToken, ValueTask> take, int longestRun, CancellationToken token)
    {
        var count = 0L;
        await foreach (var item in source.WithCancellation(token))
        {
            await take(item, token);
            if (++count % longestRun == 0)
            {
                await Task.Yield();
            }

            token.ThrowIfCancellationRequested();
        }
    }

    public static async Task CompleteAfterAsync<T>(ChannelWriter<T> writer, Func<Task> fill)
    {
        try
        {
            await fill();
            writer.TryComplete();
        }
        catch (Exception exception)
        {
            writer.TryComplete(exception);
            throw;
        }
    }

    /// <summary>Cancels work and waits for it, since an enumerator cannot be disposed while it moves.</summary>
    public static async Task StopAsync(Task work, CancellationTokenSource cancellation)
    {
        var wasOver = work.IsCompleted;
        cancellation.Cancel();
        try
        {
            await work;
        }
        catch (Exception exception) when (wasOver || Supervisor.IsCancellation(exception))
        {
            // The consumer has had this error, or left before it came to it. Only a failure to clean up is news.
        }
    }
}
