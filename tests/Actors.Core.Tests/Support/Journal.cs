using System.Threading.Channels;

namespace Actors.Tests;

/// <summary>What actors report, for a test to await in order.</summary>
public sealed class Journal<T>
{
    readonly Channel<T> entries = Channel.CreateUnbounded<T>();

    public void Add(T entry) => entries.Writer.TryWrite(entry);

    public Task<T> Next() => entries.Reader.ReadAsync().Soon();

    public async Task<T[]> Next(int count)
    {
        var next = new T[count];
        for (var i = 0; i < count; i++)
        {
            next[i] = await Next();
        }

        return next;
    }

    public async Task Expect(params T[] expected) => Assert.Equal(expected, await Next(expected.Length));

    /// <summary>Takes what is there now, without waiting.</summary>
    public List<T> Rest()
    {
        List<T> rest = [];
        while (entries.Reader.TryRead(out var entry))
        {
            rest.Add(entry);
        }

        return rest;
    }
}
