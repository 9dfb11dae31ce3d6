using Actors.Extensibility;
using Actors.Storage;
using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Remoting;

public sealed class ClusterDurabilityTests : ClusterTest
{
    IActorStore store = new InMemoryActorStore();

    [Fact]
    public async Task A_key_goes_on_from_its_stored_state_when_its_node_is_lost()
    {
        Assert.Equal("b", await Diary(C).RequestAsync(new Locate()).Soon());

        Cluster.Lose("b");

        Assert.Equal("ba", await Diary(C).RequestAsync(new Locate()).Soon());
    }

    [Fact]
    public async Task An_alarm_that_another_node_finds_fires_on_the_owner()
    {
        await Diary(A).Tell(TimeSpan.FromHours(1));
        B.Clock.AdjustTime(B.Clock.GetUtcNow() + TimeSpan.FromHours(2));
        C.Clock.Advance(TimeSpan.FromHours(2));

        await C.Host.StartAsync();

        await Journal.Expect("woke on b");
    }

    [Fact]
    public void A_store_that_is_not_shared_fails_at_start_up()
    {
        store = new PrivateStore();

        Assert.Contains("all nodes share", Assert.Throws<InvalidOperationException>(() => A).Message);
    }

    protected override void Configure(string node, ActorsBuilder actors) =>
        actors.AddKeyedActor<Diarist>().Services.AddSingleton(store);

    static ActorRef Diary(TestHost from) => from.Get<KeyedActors<Diarist>>()["k"];

    [DurableState("diary")]
    public sealed class Diarist(Stage stage, ClusterTransport node) : DurableActor<string>
    {
        protected override string InitialState => "";

        protected override Behavior Receive() => new Behavior()
            .Answer((Locate _) => State += node.LocalNode)
            .On((TimeSpan delay) => WakeAt(ActorSystem.Time.GetUtcNow() + delay));

        protected override ValueTask OnWakeAsync()
        {
            stage.Journal.Add($"woke on {node.LocalNode}");
            return default;
        }
    }

    sealed class PrivateStore : IActorStore
    {
        public bool IsShared => false;

        public ValueTask<StoredState> ReadAsync(StateId id, CancellationToken cancellationToken) =>
            throw new NotSupportedException();

        public ValueTask<bool[]> WriteAsync(IReadOnlyList<StateWrite> writes, CancellationToken cancellationToken) =>
            throw new NotSupportedException();

        public ValueTask<IReadOnlyList<StoredAlarm>> FindAlarmsAsync(
            IReadOnlyList<string> names, DateTimeOffset until, int limit, CancellationToken cancellationToken) =>
            throw new NotSupportedException();
    }
}
