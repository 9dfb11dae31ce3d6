using System.Threading.Channels;
using Actors;
using Akka.Streams;
using Akka.Streams.Dsl;

namespace Benchmarks;

/// <summary>A source that counts, a stage that adds one and a sink that sums, with a buffer between each two.</summary>
internal static class StreamWorkloads
{
    const string Channels = "Channels";
    const string AkkaStreams = "Akka.Streams";
    const int Items = 10_000_000;

    static readonly int Capacity = new StreamOptions().Credit;

    public static IEnumerable<Workload> All =>
    [
        new(
            "stream",
            "10,000,000 integers through source, stage and sink",
            [new("thousands a second", Comparison.Rate), new("bytes allocated each", Comparison.None)],
            [Workload.Ours, Channels, AkkaStreams],
            [Channels, AkkaStreams],
            MeasureAsync),
    ];

    static async Task<double[]> MeasureAsync(string contender)
    {
        var sum = contender switch
        {
            Channels => SumOverChannelsAsync,
            AkkaStreams => StartAkka(),
            _ => await StartActorsAsync(),
        };
        var (perSecond, bytes) =
            await Measure.RateAsync(Items, turns: 1, async n => Measure.Check(await sum(n), n * (n + 1L) / 2));
        return [perSecond / 1000, bytes];
    }

    static async Task<Func<int, Task<long>>> StartActorsAsync()
    {
        var host = await Hosts.StartAsync(actors => actors.AddActor<Numbers>().AddActor<Stage>().AddActor<Summer>());
        var sink = host.Services.GetRequiredService<ActorRef<Summer>>();
        return count => sink.RequestAsync(new Sum(count)).AsTask();
    }

    static Func<int, Task<long>> StartAkka()
    {
        var system = Akka.Actor.ActorSystem.Create("benchmarks", "akka.loglevel = WARNING");
        var materializer =
            system.Materializer(ActorMaterializerSettings.Create(system).WithInputBuffer(Capacity, Capacity));
        return count => Source.From(Enumerable.Range(0, count)).Async()
            .Select(number => number + 1).Async()
            .RunAggregate(0L, (sum, number) => sum + number, materializer);
    }

    // Each loop awaits only when it has to, which is the fastest way to use a channel.
    static async Task<long> SumOverChannelsAsync(int count)
    {
        var options = new BoundedChannelOptions(Capacity) { SingleReader = true, SingleWriter = true };
        var (first, second) = (Channel.CreateBounded<int>(options), Channel.CreateBounded<int>(options));
        var source = Task.Run(async () =>
        {
            for (var number = 0; number < count; number++)
            {
                while (!first.Writer.TryWrite(number))
                {
                    await first.Writer.WaitToWriteAsync();
                }
            }

            first.Writer.Complete();
        });
        var stage = Task.Run(async () =>
        {
            while (await first.Reader.WaitToReadAsync())
            {
                while (first.Reader.TryRead(out var number))
                {
                    while (!second.Writer.TryWrite(number + 1))
                    {
                        await second.Writer.WaitToWriteAsync();
                    }
                }
            }

            second.Writer.Complete();
        });

        var sum = 0L;
        while (await second.Reader.WaitToReadAsync())
        {
            while (second.Reader.TryRead(out var number))
            {
                sum += number;
            }
        }

        await Task.WhenAll(source, stage);
        return sum;
    }

    sealed record Count(int Items) : IStreamRequest<Numbers, int>;

    sealed record AddOne(int Items) : IStreamRequest<Stage, int>;

    sealed record Sum(int Items) : IRequest<Summer, long>;

    sealed class Numbers : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .Stream((Count count) => AsyncEnumerable.Range(0, count.Items));
    }

    sealed class Stage(ActorRef<Numbers> source) : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .Stream((AddOne add) => source.StreamAsync(new Count(add.Items)).Select(number => number + 1));
    }

    sealed class Summer(ActorRef<Stage> stage) : Actor
    {
        protected override Behavior Receive() => new Behavior().Answer((Sum request, Promise<long> promise) =>
        {
            var sum = 0L;
            Consume(
                stage.StreamAsync(new AddOne(request.Items)),
                number => sum += number,
                error => _ = error is null ? promise.Deliver(sum) : promise.Fail(error));
        });
    }
}
