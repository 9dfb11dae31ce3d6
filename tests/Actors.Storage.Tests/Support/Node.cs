using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Actors.Storage.Tests;

/// <summary>A running host with durable counters, and its own connections to a store.</summary>
internal sealed class Node(IHost host) : IAsyncDisposable
{
    public IServiceProvider Services => host.Services;

    public IActorStore Store => Services.GetRequiredService<IActorStore>();

    public static async Task<Node> StartAsync(Action<ActorsBuilder> configure, string contentRoot = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = contentRoot });
        configure(builder.Services.AddActors().AddKeyedActor<Counter>());
        var host = builder.Build();
        try
        {
            await host.StartAsync();
            return new(host);
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    public ActorRef<TActor> Keyed<TActor>(string key)
        where TActor : Actor => Services.GetRequiredService<KeyedActors<TActor>>()[key];

    public Task<long> AddAsync(string key, long amount = 1) => Keyed<Counter>(key).RequestAsync(new Add(amount)).Soon();

    public Task<long> TotalAsync(string key) => Keyed<Counter>(key).RequestAsync(new GetTotal()).Soon();

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync().Soon();
        host.Dispose();
    }
}
