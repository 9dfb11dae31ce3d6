using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using Actors;

namespace Benchmarks;

/// <summary>How the system holds up: with many actors, beside a flooded one, and past what one can take.</summary>
internal static class StressWorkloads
{
    public const int SlowActorRate = 250;

    const string Million = "1,000,000 actors";
    const string HundredThousand = "100,000 actors";
    const string Flooded = "another actor flooded";
    const string Calm = "no other load";

    public static IEnumerable<Workload> All =>
    [
        new("stress-keys", "Live keyed actors, each started by a request",
            [new("µs each", Comparison.Cost), new("bytes each, with its key", Comparison.Cost)],
            [Million, HundredThousand], [HundredThousand], name => KeysAsync(name == Million ? 1_000_000 : 100_000)),
        new("stress-quiet", "A quiet actor's route",
            [new("median, µs", Comparison.Overhead), new("p99, µs", Comparison.Overhead)],
            [Flooded, Calm], [Calm], name => QuietAsync(name == Flooded)),
        new("stress-overload", $"{SlowActorRate * 10:N0} requests a second for an actor that takes {SlowActorRate}",
            [
                new("% refused once full", Comparison.None), new("median ms to a 503", Comparison.None),
                new("p99 ms to a 503", Comparison.None), new("heap at 6 s, MB", Comparison.None),
                new("heap at 12 s, MB", Comparison.None),
            ],
            [Workload.Ours], [], _ => OverloadAsync()),
    ];

    static async Task<double[]> KeysAsync(int count)
    {
        await Measure.WarmUpAsync(async () => (await StartKeysAsync(1000)).Dispose());
        var (before, start) = (Measure.Heap, Stopwatch.GetTimestamp());
        var host = await StartKeysAsync(count);
        double[] result =
            [Stopwatch.GetElapsedTime(start).TotalMicroseconds / count, (Measure.Heap - before) / (double)count];
        Measure.Check(host.Services.GetRequiredService<ActorSystem>().ActorCount, count);
        return result;
    }

    static async Task<IHost> StartKeysAsync(int count)
    {
        var host = await Hosts.StartAsync(actors => actors.AddKeyedActor<Counter>());
        var counters = host.Services.GetRequiredService<KeyedActors<Counter>>();
        for (var key = 0; key < count; key++)
        {
            Measure.Check(await counters[$"{key}"].RequestAsync(Next.One), 1);
        }

        return host;
    }

    static async Task<double[]> QuietAsync(bool flood)
    {
        using var server = await WebServer.StartAsync(Workload.Ours);
        if (flood)
        {
            await server.PostAsync("/flood");
        }

        List<double> latencies = [];
        await server.WarmUpAsync(() => Measure.RepeatAsync(TimeSpan.FromSeconds(0.5), AskAsync));
        var warm = latencies.Count;
        await Measure.RepeatAsync(TimeSpan.FromSeconds(1), AskAsync);
        return [Measure.Percentile(latencies.Skip(warm), 0.5), Measure.Percentile(latencies.Skip(warm), 0.99)];

        async Task AskAsync()
        {
            var start = Stopwatch.GetTimestamp();
            var total = await server.PostAsync("/counters/quiet/add");
            latencies.Add(Stopwatch.GetElapsedTime(start).TotalMicroseconds);
            Measure.Check(total == $"{latencies.Count}", total);
        }
    }

    /// <summary>Requests leave on time whether or not the earlier ones have been answered.</summary>
    static async Task<double[]> OverloadAsync()
    {
        using var server = await WebServer.StartAsync(Workload.Ours);
        using var client = new HttpClient(new SocketsHttpHandler { EnableMultipleHttp2Connections = true })
        {
            BaseAddress = server.Http2,
            DefaultRequestVersion = HttpVersion.Version20,
            DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact,
        };
        ConcurrentBag<double> refusals = [];
        var wrong = 0;
        await LoadAsync();
        var heapWhenFull = await server.HeapAsync();
        refusals.Clear();
        var sent = await LoadAsync();
        var heapLater = await server.HeapAsync();
        Measure.Check(wrong, 0);
        return
        [
            100.0 * refusals.Count / sent, Measure.Percentile(refusals, 0.5), Measure.Percentile(refusals, 0.99),
            heapWhenFull / 1e6, heapLater / 1e6,
        ];

        async Task<int> LoadAsync()
        {
            var (start, count) = (Stopwatch.GetTimestamp(), 0);
            await Measure.RepeatAsync(TimeSpan.FromSeconds(6), () =>
            {
                for (; count < Stopwatch.GetElapsedTime(start).TotalSeconds * SlowActorRate * 10; count++)
                {
                    _ = AskAsync();
                }

                return Task.Delay(1);
            });
            return count;
        }

        async Task AskAsync()
        {
            var start = Stopwatch.GetTimestamp();
            using var response = await client.PostAsync("/slow", null);
            if (response is { StatusCode: HttpStatusCode.ServiceUnavailable, Headers.RetryAfter: not null })
            {
                refusals.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }
            else if (response.StatusCode != HttpStatusCode.NoContent)
            {
                Interlocked.Increment(ref wrong);
            }
        }
    }
}
