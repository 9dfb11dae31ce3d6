using System.Runtime.CompilerServices;

namespace Actors;

public static partial class Flow
{
    /// <summary>The running aggregate: one result for each item.</summary>
    /// <param name="source">The items.</param>
    /// <param name="seed">The aggregate before the first item. It is not among the results.</param>
    /// <param name="fold">Makes the next aggregate from the last one and an item.</param>
    public static IAsyncEnumerable<TResult> Accumulate<T, TResult>(
        this IAsyncEnumerable<T> source, TResult seed, Func<TResult, T, TResult> fold)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(fold);
        return Iterate(default);

        async IAsyncEnumerable<TResult> Iterate([EnumeratorCancellation] CancellationToken token)
        {
            var aggregate = seed;
            await foreach (var item in source.WithCancellation(token))
            {
                yield return aggregate = fold(aggregate, item);
            }
        }
    }
}
