using Orleans.Concurrency;

namespace Benchmarks;

internal interface ICounterGrain : IGrainWithIntegerKey
{
    [OneWay]
    Task IncrementAsync();

    ValueTask<long> NextAsync();
}

internal interface IPlayerGrain : IGrainWithIntegerKey
{
    [OneWay]
    Task HitAsync(IPlayerGrain from);
}

/// <summary>One silo, called from inside its own process.</summary>
internal sealed class OrleansRuntime(IGrainFactory grains) : Runtime<ICounterGrain>
{
    long keys;

    /// <summary>Kept out of the calls, so that Orleans has nothing to copy.</summary>
    public static Ball Ball { get; private set; } = null!;

    public static async Task<OrleansRuntime> StartAsync()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleans(silo => silo.UseLocalhostClustering(Ports.Free(), gatewayPort: 0));
        var host = builder.Build();
        await host.StartAsync();
        return new(host.Services.GetRequiredService<IGrainFactory>());
    }

    public override async Task<long> PingPongAsync(int messages)
    {
        Ball = new(messages);
        await grains.GetGrain<IPlayerGrain>(0).HitAsync(grains.GetGrain<IPlayerGrain>(1));
        return await Ball.Done.Task;
    }

    protected override ICounterGrain Spawn() => grains.GetGrain<ICounterGrain>(++keys);

    protected override void Increment(ICounterGrain counter) => counter.IncrementAsync();

    protected override ValueTask<long> NextAsync(ICounterGrain counter) => counter.NextAsync();
}

internal sealed class CounterGrain : Grain, ICounterGrain
{
    long total;

    public Task IncrementAsync()
    {
        total++;
        return Task.CompletedTask;
    }

    public ValueTask<long> NextAsync() => new(++total);
}

internal sealed class PlayerGrain : Grain, IPlayerGrain
{
    IPlayerGrain? self;

    public Task HitAsync(IPlayerGrain from) =>
        OrleansRuntime.Ball.Hit() ? from.HitAsync(self ??= this.AsReference<IPlayerGrain>()) : Task.CompletedTask;
}
