namespace Actors.Tests;

[Collection<Alone>]
public sealed class StreamMemoryTests : IDisposable
{
    readonly TestHost host = new();

    sealed record Pages : IStreamRequest<Actor, byte[]>;

    static long Heap => GC.GetTotalMemory(forceFullCollection: true);

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task An_endless_source_with_a_stalled_consumer_holds_flat_memory()
    {
        var made = 0;
        var source = host.System.Spawn(_ => new Behavior().On((string _) => { }).Stream((Pages _) =>
            AsyncEnumerable.InfiniteSequence(0, 1).Select(_ => new byte[10_000]).Tap(_ => made++)));
        var before = Heap;
        await using var pages = source.StreamAsync(new Pages()).GetAsyncEnumerator();
        Assert.True(await pages.MoveNextAsync().Soon());

        // Each of these passes through the mailbox would let a source that ignored its credit make another page.
        for (var i = 0; i < 5000; i++)
        {
            await source.Tell("still there");
        }

        Assert.Equal(256 + 1, made);
        Assert.InRange(Heap - before, long.MinValue, 5_000_000);
    }

    [Fact]
    public async Task Streams_that_have_ended_leave_nothing_on_their_actors()
    {
        var (source, sink) = (host.System.Spawn<Streamer>(), host.Puppet());
        var stream = source.StreamAsync(new Items(new Feed<int>().StartWith(1)));
        var before = Heap;

        await sink.Do(async _ =>
        {
            for (var i = 0; i < 10_000; i++)
            {
                Assert.Equal(1, await stream.FirstAsync());
            }
        });
        await source.As<Puppet>().CatchUp();
        host.Clock.Advance(TimeSpan.FromSeconds(1));

        // Each had a ring of a kilobyte.
        Assert.InRange(Heap - before, long.MinValue, 3_000_000);
    }
}
