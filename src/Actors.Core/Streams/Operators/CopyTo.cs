using System.Threading.Channels;

namespace Actors;

public static partial class Flow
{
    /// <summary>Writes the items to a channel as it has room, and completes it. An error is also thrown.</summary>
    /// <param name="source">The items.</param>
    /// <param name="writer">If somebody else completes it, the next item ends the copy with an error.</param>
    /// <param name="cancellationToken">Ends the source and the channel.</param>
    public static Task CopyToAsync<T>(
        this IAsyncEnumerable<T> source, ChannelWriter<T> writer, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(writer);
        return Pump.CompleteAfterAsync(
            writer, () => Pump.DrainAsync(source, writer.WriteAsync, Pump.LongestRun, cancellationToken));
    }
}
