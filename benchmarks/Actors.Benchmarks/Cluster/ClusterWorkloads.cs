using System.Diagnostics;
using System.Net;
using Actors;
using Actors.Cluster;

namespace Benchmarks;

internal interface IPlacedGrain : IGrainWithIntegerKey
{
    ValueTask<long> NextAsync();

    ValueTask<int> ProcessAsync();
}

[Orleans.Placement.RandomPlacement]
internal sealed class PlacedGrain : Grain, IPlacedGrain
{
    long total;

    public ValueTask<long> NextAsync() => new(++total);

    public ValueTask<int> ProcessAsync() => new(Environment.ProcessId);
}

/// <summary>A counter in another process, on loopback: as an actor, and as a grain.</summary>
internal static class ClusterWorkloads
{
    const string Grains = "Orleans grain calls";
    const int Callers = 64;

    public static IEnumerable<Workload> All =>
    [
        new Workload("cluster", $"Between two processes, {Callers} callers",
            [new("thousand sends a second", Comparison.Rate), new("thousand requests a second", Comparison.Rate)],
            [Workload.Ours, Grains], [Grains], MeasureAsync).WithMoreRounds(),
    ];

    /// <summary>The other node. It runs until the process that started it has gone.</summary>
    public static async Task JoinAsync(string contender, int primary)
    {
        await StartAsync(contender, primary, Ports.Free());
        Console.WriteLine("joined");
        await Child.OrphanedAsync();
    }

    static async Task<double[]> MeasureAsync(string contender)
    {
        var primary = Ports.Free();
        var host = await StartAsync(contender, primary, primary);
        using var other = Child.Of("--join", contender, $"{primary}");
        await other.ReadLineAsync();
        if (contender == Grains)
        {
            // One-way grain calls are not kept in order, so an awaited call is what stands against a send as well.
            var grain = await RemoteGrainAsync(host.Services.GetRequiredService<IGrainFactory>());
            return [await CallsAsync(), await CallsAsync()];

            Task<double> CallsAsync() => RateAsync(64_000, grain.NextAsync, sendsPerRequest: 0, () => { });
        }

        var cluster = host.Services.GetRequiredService<ActorCluster>();
        var nodes = await cluster.WatchNodesAsync().FirstAsync(nodes => nodes.Count == 2);
        var counter = await cluster.SpawnAsync<Counter>(nodes.Single(node => node != cluster.LocalNode), "counter");
        return
        [
            // A request after each 249 sends keeps what is queued within its limit.
            await RateAsync(3_200_000, Ask, sendsPerRequest: 249, () => counter.Send(Increment.One)),
            await RateAsync(128_000, Ask, sendsPerRequest: 0, () => { }),
        ];

        ValueTask<long> Ask() => counter.RequestAsync(Next.One);
    }

    static async Task<double> RateAsync(int messages, Func<ValueTask<long>> ask, int sendsPerRequest, Action send)
    {
        var (perSecond, _) = await Measure.RateAsync(messages, turns: 6, async count =>
        {
            var before = await ask();
            await Task.WhenAll(Enumerable.Range(0, Callers).Select(_ => Task.Run(async () =>
            {
                for (var i = 1; i <= count / Callers; i++)
                {
                    if (i % (sendsPerRequest + 1) == 0)
                    {
                        await ask();
                    }
                    else
                    {
                        send();
                    }
                }
            })));
            Measure.Check(await ask(), before + count + 1);
        });
        return perSecond / 1000;
    }

    static async Task<IPlacedGrain> RemoteGrainAsync(IGrainFactory grains)
    {
        for (var (key, start) = (0, Stopwatch.GetTimestamp()); Stopwatch.GetElapsedTime(start).TotalMinutes < 1; key++)
        {
            var grain = grains.GetGrain<IPlacedGrain>(key);
            if (await grain.ProcessAsync() != Environment.ProcessId)
            {
                return grain;
            }
        }

        throw new TimeoutException("No grain was placed in the other process.");
    }

    static async Task<IHost> StartAsync(string contender, int primary, int port)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        if (contender == Grains)
        {
            builder.UseOrleans(
                silo => silo.UseLocalhostClustering(port, gatewayPort: 0, new(IPAddress.Loopback, primary)));
        }
        else
        {
            builder.Configuration["Actors:Cluster:PrimaryPort"] = $"{primary}";
            builder.Configuration["Actors:Cluster:Port"] = $"{port}";
            builder.Services.AddActors()
                .AddCluster(builder.Configuration, cluster => cluster.AddSpawnable<Counter>("counter"));
        }

        var host = builder.Build();
        await host.StartAsync();
        return host;
    }
}
