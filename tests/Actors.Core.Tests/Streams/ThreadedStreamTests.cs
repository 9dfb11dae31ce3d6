using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

/// <summary>Streams on real threads, and under many interleavings.</summary>
public sealed class ThreadedStreamTests : IDisposable
{
    readonly TestHost host = new();

    static IAsyncEnumerable<int> Endless => AsyncEnumerable.InfiniteSequence(0, 1);

    public void Dispose() => host.Dispose();

    ActorRef<Puppet> Spawn() => host.System.Spawn<Streamer>().As<Puppet>();

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 3)]
    [InlineData(256, 64)]
    public async Task A_chain_of_three_actors_loses_and_reorders_nothing(int credit, int batch)
    {
        var options = new StreamOptions { Credit = credit, MaxBatchSize = batch };
        var source = Spawn().StreamAsync(new Items(AsyncEnumerable.Range(0, 20_000)), options);
        var stage = Spawn().StreamAsync(new Items(source.Select(item => item + 1)), options);
        List<int> seen = [];

        await Spawn().Do(self => { self.Consume(stage, seen.Add, error => host.Journal.Add($"end {error}")); });

        await host.Journal.Expect("end ");
        Assert.Equal(Enumerable.Range(1, 20_000), seen);
    }

    [Fact]
    public async Task Both_ends_of_an_endless_stream_answer_requests()
    {
        var (source, sink) = (Spawn(), Spawn());
        var flowing = Waiting.Signal();
        await sink.Do(self => { self.Consume(source.StreamAsync(new Items(Endless)), _ => flowing.TrySetResult()); });
        await flowing.Task.Soon();

        Assert.Equal((1, 1), (await source.Increment(), await sink.Increment()));
    }

    [Fact]
    public async Task A_source_that_stops_in_full_flow_never_looks_complete()
    {
        for (var round = 0; round < 50; round++)
        {
            var (source, next, stopAt) = (Spawn(), 0, round * 7);
            var reading = source.StreamAsync(new Items(Endless)).Tap(item =>
            {
                Assert.Equal(next++, item);
                if (item == stopAt)
                {
                    source.Stop();
                }
            }).CountAsync();

            await reading.FailsWith(SystemError.StreamAborted);
        }
    }

    [Fact]
    public async Task Shutdown_ends_open_streams_and_fails_no_actor()
    {
        var (source, feed) = (Spawn(), new Feed<int>());
        var stream = source.StreamAsync(new Items(feed.StartWith(1).Tap(onFinally: () => host.Journal.Add("left"))))
            .Tap(_ => host.Journal.Add("open"));
        var reading = stream.CountAsync().AsTask();
        await Spawn().Do(self => { self.Consume(stream, _ => { }); });
        await host.Journal.Expect("open", "open");

        await host.System.ShutdownAsync().Soon();

        await reading.FailsWith(SystemError.ShuttingDown);
        await host.Journal.Expect("left", "left");
        Assert.DoesNotContain(host.Logs, record => record.Exception is not null);
    }

    [Fact]
    public async Task Operators_lose_nothing_when_their_sources_run_on_other_threads()
    {
        var shared = Enumerable.Range(0, 8).ToAsyncEnumerable()
            .FlatMap(part => Spawn().StreamAsync(new Items(AsyncEnumerable.Range(part * 2000, 2000))), 3)
            .Share(subscribers: 3, capacity: 4);

        var seen = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(async () =>
            await shared.Batch(7, Rig.Second, host.Clock).SelectMany(batch => batch).ToListAsync()))).Soon();

        Assert.Equal(Enumerable.Range(0, 16_000), seen[0].Order());
        Assert.All(seen, items => Assert.Equal(seen[0], items));
    }

    [Fact]
    public void A_test_systems_scenario_reads_a_chain_under_any_interleaving() => TestSystem.Explore(
        async test =>
        {
            var (source, stage) = (test.ActorSystem.Spawn<Streamer>(), test.ActorSystem.Spawn<Streamer>());
            var numbers = source.StreamAsync(new Items(Endless), new() { Credit = 3 });

            var seen = await stage.StreamAsync(new Items(numbers.Take(20)), new() { Credit = 2 }).ToListAsync();

            Assert.Equal(Enumerable.Range(0, 20), seen);
        },
        actors => actors.Services.AddSingleton(host.Journal));
}
