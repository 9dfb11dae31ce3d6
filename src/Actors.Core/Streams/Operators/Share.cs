namespace Actors;

public static partial class Flow
{
    /// <summary>Lets consumers share one enumeration of a source, at the pace of the slowest.</summary>
    /// <param name="source">The items.</param>
    /// <param name="subscribers">How many consumers have to be there before it begins. At least 1.</param>
    /// <param name="capacity">How many items may wait for one consumer. At least 1.</param>
    public static SharedSource<T> Share<T>(this IAsyncEnumerable<T> source, int subscribers = 1, int capacity = 256)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfLessThan(subscribers, 1);
        return new(source, subscribers, Pump.Buffer(capacity));
    }

    /// <summary>As <see cref="Share"/>, but it begins only at <see cref="SharedSource{T}.Connect"/>.</summary>
    /// <inheritdoc cref="Share" path="/param"/>
    public static SharedSource<T> Publish<T>(this IAsyncEnumerable<T> source, int capacity = 256) =>
        source.Share(int.MaxValue, capacity);
}
