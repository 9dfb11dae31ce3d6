using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Remoting;

public sealed class RouteTests : ClusterTest
{
    [Fact]
    public async Task All_nodes_reach_the_same_actor()
    {
        Assert.Equal(["b", "b", "b"], await Task.WhenAll(Hosts.Select(host => NodeOf(Key(host)))));
        Assert.Equal([0, 1, 0], Hosts.Select(host => host.Get<KeyedActors<Worker>>().ActiveCount));
    }

    [Theory]
    [InlineData("a")]
    [InlineData("b")]
    [InlineData("c")]
    public async Task A_key_that_moves_while_messages_flow_keeps_their_order(string to)
    {
        await NodeOf(Key(A));
        Cluster.Home = to;
        var texts = Enumerable.Range(0, 5000).Select(i => $"{i}").ToArray();
        var moving = Task.CompletedTask;

        foreach (var text in texts)
        {
            Key(A).Send(new Jot(text));
            moving = text == "1000" ? Cluster.EvictAsync("b") : moving;
        }

        await moving.Soon();
        Assert.Equal(to, await NodeOf(Key(A)));
        Assert.Equal(texts, Journal.Rest());
    }

    [Fact]
    public async Task A_node_that_gains_a_key_lets_its_messages_on_the_old_way_arrive_first()
    {
        await NodeOf(Key(A));
        Cluster.Home = "a";
        await Cluster.EvictAsync("b").Soon();
        Cluster["b"].Stall();
        Key(A).Send(new Jot("first"));

        await Cluster["c"].LocateAsync("Actors.Tests.Remoting.Worker/k");
        Key(A).Send(new Jot("second"));
        Cluster["b"].Resume();

        await Journal.Expect("first", "second");
    }

    [Fact]
    public async Task A_sender_learns_the_direct_way_to_a_key_that_has_moved()
    {
        await NodeOf(Key(A));
        Cluster.Home = "c";
        await Cluster.EvictAsync("b").Soon();
        await NodeOf(Key(B));

        // The word that it has moved may come after the first reply, but not after one that b sends later.
        await NodeOf(Key(A));
        await NodeOf(Spawn(on: B, from: A));
        await NodeOf(Key(A));
        Cluster["b"].Stall();

        Assert.Equal("c", await NodeOf(Key(A)));
    }

    [Fact]
    public async Task An_idle_key_is_released_only_once_its_actor_has_ended()
    {
        await NodeOf(Key(A));
        B.Clock.Advance(TimeSpan.FromMinutes(5));
        Assert.Single(Cluster.NamesOn("b"));

        var exit = Key(A).WaitForExitAsync();
        Key(A).Stop();
        await exit.Soon();
        while (Cluster.NamesOn("b") is not [])
        {
            // The cell leaves its key on its last turn, which may outlast the word of its end.
            await NodeOf(Spawn(on: B, from: A));
            B.Clock.Advance(TimeSpan.FromMinutes(1));
            Assert.True(B.Clock.GetUtcNow() - B.Clock.Start < TimeSpan.FromDays(10), "The key is never released.");
        }

        Cluster.Home = "c";
        Assert.Equal("c", await NodeOf(Key(A)));
    }

    [Fact]
    public async Task A_spawned_actor_is_forgotten_only_a_while_after_its_end()
    {
        var (living, ended) = (Spawn(on: B, from: A), Spawn(on: B, from: A));
        ended.Stop(TestError.Refused);
        await ended.WaitForExitAsync().Soon();
        Assert.Equal(TestError.Refused, (await ended.WaitForExitAsync().Soon()).Code);

        B.Clock.Advance(TimeSpan.FromMinutes(1));

        Assert.Equal(SystemError.ReceiverDown, (await ended.WaitForExitAsync().Soon()).Code);
        Assert.Equal("b", await NodeOf(living));
    }

    [Fact]
    public async Task Routes_are_limited_and_idle_ones_make_room()
    {
        await Task.WhenAll(NodeOf(Key(C, "1")), NodeOf(Key(C, "2")));
        await NodeOf(Key(C, "3")).FailsWith(SystemError.TooManyActors);

        C.Clock.Advance(TimeSpan.FromMinutes(1));

        Assert.Equal("b", await NodeOf(Key(C, "3")));
    }

    [Fact]
    public async Task A_type_that_allows_more_actors_has_more_routes()
    {
        var crowd = C.Get<KeyedActors<Crowd>>();

        Assert.Equal(["b", "b", "b"], await Task.WhenAll("123".Select(key => NodeOf(crowd[$"{key}"]))));
    }

    protected override void Configure(string node, ActorsBuilder actors) => actors
        .AddKeyedActor<Crowd>(options => options.MaxActive = 3).Services
        .Configure<ActorOptions>(options => options.MaxActive = node == "c" ? 2 : 100);

    public sealed class Crowd(Stage stage, MemoryNode node) : Worker(stage, node);
}
