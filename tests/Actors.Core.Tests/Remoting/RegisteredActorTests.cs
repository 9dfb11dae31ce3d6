namespace Actors.Tests.Remoting;

public sealed class RegisteredActorTests : ClusterTest
{
    [Fact]
    public async Task It_runs_on_one_node_and_starts_on_another_unasked_when_that_is_lost()
    {
        await Task.WhenAll(Hosts.Select(host => host.Host.StartAsync()));
        await Journal.Expect("started on b");
        Assert.Equal(["b", "b", "b"], await Task.WhenAll(Hosts.Select(host => NodeOf(host.Get<ActorRef<Chief>>()))));

        Cluster.Lose("b");

        await Journal.Expect("started on a");
        Assert.Equal("a", await NodeOf(C.Get<ActorRef<Chief>>()));
        Assert.Empty(Journal.Rest());
    }

    [Fact]
    public async Task An_evicted_one_handles_its_mail_and_goes_on_elsewhere()
    {
        ActorRef chief = A.Get<ActorRef<Chief>>();
        await NodeOf(chief);
        ((ActorRef)B.Get<ActorRef<Chief>>()).Send("mail");
        await NodeOf(B.Get<ActorRef<Chief>>());
        Cluster.Home = "c";

        await Cluster.EvictAsync("b").Soon();

        Assert.Equal("c", await NodeOf(chief));
        await Journal.Expect("started on b", "mail on b", "started on c");
    }

    protected override void Configure(string node, ActorsBuilder actors) => actors.AddActor<Chief>();

    public sealed class Chief : Worker
    {
        public Chief(Stage stage, MemoryNode node)
            : base(stage, node) => stage.Journal.Add($"started on {node.LocalNode}");
    }
}
