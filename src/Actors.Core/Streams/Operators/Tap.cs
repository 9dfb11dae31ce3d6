using System.Runtime.CompilerServices;

namespace Actors;

public static partial class Flow
{
    /// <summary>The same items, with callbacks that see them and their end go by.</summary>
    /// <param name="source">The items.</param>
    /// <param name="onItem">Runs before the consumer gets an item.</param>
    /// <param name="onComplete">Runs after the last item.</param>
    /// <param name="onError">Runs when the source fails. The consumer's own cancellation is no failure.</param>
    /// <param name="onFinally">Runs once the source is disposed, however the enumeration ends.</param>
    public static IAsyncEnumerable<T> Tap<T>(
        this IAsyncEnumerable<T> source,
        Action<T>? onItem = null,
        Action? onComplete = null,
        Action<Exception>? onError = null,
        Action? onFinally = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Iterate(default);

        async IAsyncEnumerable<T> Iterate([EnumeratorCancellation] CancellationToken token)
        {
            try
            {
                await using var items = source.GetAsyncEnumerator(token);
                while (await MoveAsync(items, token))
                {
                    onItem?.Invoke(items.Current);
                    yield return items.Current;
                }

                onComplete?.Invoke();
            }
            finally
            {
                onFinally?.Invoke();
            }
        }

        async ValueTask<bool> MoveAsync(IAsyncEnumerator<T> items, CancellationToken token)
        {
            try
            {
                return await items.MoveNextAsync();
            }
            catch (Exception exception) when (IsFailure(exception, token))
            {
                onError?.Invoke(exception);
                throw;
            }
        }
    }
}
