using System.Threading.Channels;

namespace Actors.Tests;

/// <summary>A source that gives what the test pours in. It fails if it runs off the turn that it began on.</summary>
public sealed class Faucet : IAsyncEnumerable<int>
{
    readonly Channel<int> poured = Channel.CreateUnbounded<int>();

    /// <summary>How many enumerations have begun and have not been disposed.</summary>
    public int Open { get; private set; }

    public int Given { get; private set; }

    public Faucet Pour(params IEnumerable<int> items)
    {
        items.ToList().ForEach(item => poured.Writer.TryWrite(item));
        return this;
    }

    public Faucet Close(Exception? error = null)
    {
        poured.Writer.Complete(error);
        return this;
    }

    public async IAsyncEnumerator<int> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        var turn = SynchronizationContext.Current;
        Assert.NotNull(turn);
        Open++;
        try
        {
            while (await poured.Reader.WaitToReadAsync(cancellationToken) && poured.Reader.TryRead(out var item))
            {
                Given++;
                yield return item;
                Assert.Same(turn, SynchronizationContext.Current);
            }
        }
        finally
        {
            Open--;
        }
    }
}
