using System.Runtime.CompilerServices;

namespace Actors;

public static partial class Flow
{
    /// <summary>Ends with other items, or none, in place of an error. The consumer's own cancellation passes.</summary>
    /// <param name="source">The items.</param>
    /// <param name="fallback">Gives the last items for an error.</param>
    /// <param name="when">Which errors to recover from. Null means all.</param>
    public static IAsyncEnumerable<T> Recover<T>(
        this IAsyncEnumerable<T> source, Func<Exception, IEnumerable<T>> fallback, Func<Exception, bool>? when = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(fallback);
        return Iterate(default);

        async IAsyncEnumerable<T> Iterate([EnumeratorCancellation] CancellationToken token)
        {
            IEnumerable<T> last = [];
            await using (var items = source.GetAsyncEnumerator(token))
            {
                while (await MoveAsync(items))
                {
                    yield return items.Current;
                }
            }

            foreach (var item in last)
            {
                yield return item;
            }

            async ValueTask<bool> MoveAsync(IAsyncEnumerator<T> items)
            {
                try
                {
                    return await items.MoveNextAsync();
                }
                catch (Exception exception) when (IsFailure(exception, token) && (when?.Invoke(exception) ?? true))
                {
                    last = fallback(exception);
                    return false;
                }
            }
        }
    }
}
