using System.Runtime.CompilerServices;

namespace Actors;

public static partial class Flow
{
    /// <summary>
    /// One pair of the first items and the rest, or nothing if the source has too few. The rest can be enumerated once,
    /// beginning before the pair's own enumeration moves on or ends.
    /// </summary>
    /// <param name="source">The items.</param>
    /// <param name="count">The length of the prefix. At least 1.</param>
    public static IAsyncEnumerable<(T[] Prefix, IAsyncEnumerable<T> Tail)> PrefixAndTail<T>(
        this IAsyncEnumerable<T> source, int count)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        return Iterate(default);

        async IAsyncEnumerable<(T[], IAsyncEnumerable<T>)> Iterate([EnumeratorCancellation] CancellationToken token)
        {
            await using var tail = new Tail<T>(source, token);
            List<T> prefix = [];
            while (prefix.Count < count && await tail.Items.MoveNextAsync())
            {
                prefix.Add(tail.Items.Current);
            }

            if (prefix.Count == count)
            {
                yield return ([.. prefix], tail);
            }
        }
    }

    /// <summary>As <see cref="PrefixAndTail"/>, with one item for the prefix.</summary>
    public static IAsyncEnumerable<(T Head, IAsyncEnumerable<T> Tail)> HeadAndTail<T>(
        this IAsyncEnumerable<T> source) => source.PrefixAndTail(1).Select(static pair => (pair.Prefix[0], pair.Tail));

    /// <summary>An open enumerator, to be disposed by its one reader, or by its maker if no reader has come.</summary>
    sealed class Tail<T> : IAsyncEnumerable<T>, IAsyncDisposable
    {
        readonly CancellationTokenSource cancellation;
        bool claimed;

        public Tail(IAsyncEnumerable<T> source, CancellationToken token)
        {
            cancellation = CancellationTokenSource.CreateLinkedTokenSource(token);
            Items = source.GetAsyncEnumerator(cancellation.Token);
        }

        public IAsyncEnumerator<T> Items { get; }

        public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
        {
            if (Interlocked.Exchange(ref claimed, true))
            {
                throw new InvalidOperationException(
                    "A tail can be enumerated once, inside the loop or the SelectMany that got it.");
            }

            try
            {
                using var link = cancellationToken.Register(cancellation.Cancel);
                while (await Items.MoveNextAsync())
                {
                    yield return Items.Current;
                }
            }
            finally
            {
                await CloseAsync();
            }
        }

        public ValueTask DisposeAsync() => Interlocked.Exchange(ref claimed, true) ? default : CloseAsync();

        async ValueTask CloseAsync()
        {
            using (cancellation)
            {
                await Items.DisposeAsync();
            }
        }
    }
}
