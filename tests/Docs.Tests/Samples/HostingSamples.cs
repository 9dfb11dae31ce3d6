namespace Docs.Tests;

public sealed class HostingSamples : SampleHost
{
    sealed record Count : IRequest<Actor, int>;

    class Stock : Actor
    {
        int count;

        protected override Behavior Receive() => new Behavior().Answer((Count _) => ++count);
    }

    sealed class Cart : Stock;

    [Fact]
    public async Task Registration()
    {
        var services = Services;

        // <sample:registration>
        services.AddActors()
            .AddActor<Stock>()
            .AddKeyedActor<Cart>(cart => cart.IdleTimeout = TimeSpan.FromMinutes(20));
        // </sample>

        Assert.Equal(1, await Get<ActorRef<Stock>>().RequestAsync(new Count()).Soon());
        Assert.Equal(1, await Get<KeyedActors<Cart>>()["a"].RequestAsync(new Count()).Soon());
    }
}
