using Microsoft.Extensions.DependencyInjection;

namespace Docs.Tests;

public sealed class PoolSamples : SampleHost
{
    sealed record Resize(string Image) : IRequest<Resizer, string>;

    sealed class Resizer : Actor
    {
        protected override Behavior Receive() => new Behavior().Answer((Resize resize) => $"small {resize.Image}");
    }

    sealed record SaveOrder(string Customer) : IRequest<OrderWriter>;

    sealed class Database(Journal<string> journal) : IDisposable
    {
        public void Save(SaveOrder order) => journal.Add(order.Customer);

        public void Dispose() => journal.Add("closed");
    }

    sealed class OrderWriter(Database database) : Actor
    {
        protected override Behavior Receive() => new Behavior().On((SaveOrder order) => database.Save(order));
    }

    [Fact]
    public async Task Spawning()
    {
        var system = System;

        // <sample:pool>
        ActorRef<Resizer> resizers = system.SpawnPool<Resizer>(new PoolOptions { Size = 4 });

        var thumbnail = await resizers.RequestAsync(new Resize("cat.png"));
        // </sample>

        Assert.Equal("small cat.png", thumbnail);
    }

    [Fact]
    public async Task Registering()
    {
        var services = Services;

        // <sample:pool-scopes>
        services.AddScoped<Database>();
        services.AddActors().AddPool<OrderWriter>(new PoolOptions
        {
            Routing = PoolRouting.ByKey((SaveOrder order) => order.Customer),
            ScopePerMessage = true,
        });
        // </sample>

        await Get<ActorRef<OrderWriter>>().RequestAsync(new SaveOrder("ann")).Soon();
        await Get<ActorRef<OrderWriter>>().RequestAsync(new SaveOrder("ann")).Soon();

        await Journal.Expect("ann", "closed", "ann", "closed");
    }
}
