using Actors.Storage;
using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Durability;

public sealed class ManualTests
{
    [Fact]
    public void A_change_whose_write_fails_is_not_counted()
    {
        // <sample:durable-test>
        var store = new InMemoryActorStore();
        using var test = new TestSystem(actors =>
            actors.AddKeyedActor<Counter>().Services.AddSingleton<IActorStore>(store));
        var counter = test.Services.GetRequiredService<KeyedActors<Counter>>()["visits"];

        store.FailNextWrite();
        test.Run(async () =>
        {
            Assert.Equal(SystemError.StoreUnavailable, (await counter.TryRequestAsync(new Add(5))).Error?.Code);
            Assert.Equal(1, await counter.RequestAsync(new Add(1)));
        });
        // </sample>
    }

    [Fact]
    public void A_quota_starts_again_after_an_hour()
    {
        using var test = new TestSystem(actors =>
            actors.AddActor<Quota>().Services.AddSingleton<IActorStore, InMemoryActorStore>());
        var quota = test.Services.GetRequiredService<ActorRef<Quota>>();
        test.Run(async () => Assert.Equal(1, await quota.RequestAsync(new Use())));
        test.Run(async () => Assert.Equal(2, await quota.RequestAsync(new Use())));
        test.Advance(TimeSpan.FromHours(1));
        test.Run(async () => Assert.Equal(1, await quota.RequestAsync(new Use())));
    }

    // <sample:durable-counter>
    sealed record Add(long Amount) : IRequest<Counter, long>;

    sealed class Counter : DurableActor<long>
    {
        protected override Behavior Receive() => new Behavior().Answer((Add add) => State += add.Amount);
    }
    // </sample>

    sealed record Use : IRequest<Quota, int>;

    // <sample:durable-alarm>
    sealed class Quota : DurableActor<int>
    {
        protected override Behavior Receive() => new Behavior().Answer((Use _) =>
        {
            WakeAt(Alarm ?? ActorSystem.Time.GetUtcNow().AddHours(1));
            return ++State;
        });

        protected override ValueTask OnWakeAsync()
        {
            DeleteState();
            return default;
        }
    }
    // </sample>
}
