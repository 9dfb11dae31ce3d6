namespace Actors;

public static partial class Flow
{
    /// <summary>Reads the source at its own pace into a buffer, so that a slow consumer does not slow it.</summary>
    /// <param name="source">The items.</param>
    /// <param name="capacity">How many items may wait. At least 1.</param>
    /// <param name="overflow">What happens when another comes. A failure also ends the source.</param>
    public static IAsyncEnumerable<T> OnBackpressure<T>(
        this IAsyncEnumerable<T> source, int capacity, StreamOverflow overflow = StreamOverflow.Fail)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Pump.Through<T>(Pump.Buffer(capacity, overflow), (buffer, token) => Pump.DrainAsync(
            source,
            (item, _) => buffer.TryWrite(item) ? default : throw new ActorException(Errors.StreamOverflow),
            Pump.LongestRun,
            token));
    }
}
