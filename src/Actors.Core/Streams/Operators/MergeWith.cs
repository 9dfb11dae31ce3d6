namespace Actors;

public static partial class Flow
{
    /// <summary>The items of all the sequences as they come, read as <see cref="FlatMap"/> reads them.</summary>
    public static IAsyncEnumerable<T> MergeWith<T>(this IAsyncEnumerable<T> source, params IAsyncEnumerable<T>[] others)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(others);
        Array.ForEach(others, static other => ArgumentNullException.ThrowIfNull(other, nameof(others)));
        IAsyncEnumerable<T>[] all = [source, .. others];
        return all.ToAsyncEnumerable().FlatMap(static each => each, all.Length);
    }
}
