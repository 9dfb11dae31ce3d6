namespace Docs.Tests;

public sealed class HandoverSamples : SampleHost
{
    // <sample:handover>
    sealed record GetPrice(string Item) : IRequest<Shop, decimal>;
    sealed record GetBreadPrice : IRequest<Broker, decimal>;

    sealed class Broker(ActorRef<Shop> shop) : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .Answer((GetBreadPrice _, Promise<decimal> promise) => promise.Delegate(shop, new GetPrice("bread")))
            .On((object _) => Forward(shop));
    }
    // </sample>

    sealed class Shop(decimal price) : Actor
    {
        protected override Behavior Receive() => new Behavior().Answer((GetPrice _) => price);
    }

    [Fact]
    public async Task Replying()
    {
        var system = System;

        // <sample:reply>
        ActorRef greeter = system.Spawn(self => new Behavior()
            .On((string greeting) => self.Reply($"{greeting}, {self.Sender?.ToString() ?? "stranger"}")));

        string answer = await greeter.RequestAsync<string>("Hello");
        // </sample>

        Assert.Equal("Hello, stranger", answer);
    }

    [Fact]
    public async Task Passing_on()
    {
        ActorRef broker = System.Spawn<Broker>(System.Spawn<Shop>(2m));

        Assert.Equal(2, await broker.RequestAsync(new GetBreadPrice()).Soon());
        Assert.Equal(2, await broker.RequestAsync(new GetPrice("milk")).Soon());
    }

    [Fact]
    public async Task Fanning_out()
    {
        ActorRef<Shop>[] shops = [System.Spawn<Shop>(2m), System.Spawn<Shop>(3m)];

        // <sample:fan-out>
        decimal[] prices = await shops.RequestAllAsync(new GetPrice("bread"));
        decimal quickest = await shops.RequestAnyAsync(new GetPrice("bread"), TimeSpan.FromSeconds(1));
        // </sample>

        Assert.Equal([2, 3], prices);
        Assert.Contains(quickest, prices);
    }
}
