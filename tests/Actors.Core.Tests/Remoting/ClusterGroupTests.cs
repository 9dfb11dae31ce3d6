namespace Actors.Tests.Remoting;

public sealed class ClusterGroupTests : ClusterTest
{
    [Fact]
    public async Task Every_member_on_every_node_gets_a_publication_once()
    {
        ActorRef[] members = [await JoinOn(A), await JoinOn(B), await JoinOn(B), await JoinOn(C)];

        A.System.Groups["all"].Publish("news");

        await Task.WhenAll(members.Select(NodeOf));
        Assert.Equal(["news on a", "news on b", "news on b", "news on c"], Journal.Rest().Order());
    }

    [Fact]
    public async Task A_node_is_sent_one_copy_however_many_members_it_has()
    {
        await Task.WhenAll(JoinOn(B), JoinOn(B), JoinOn(B));
        var before = Cluster["b"].ReceivedBytes;

        A.System.Groups["all"].Publish(new string('x', 10_000));

        await Journal.Next(3);
        Assert.InRange(Cluster["b"].ReceivedBytes - before, 10_000, 11_000);
    }

    [Fact]
    public async Task A_lost_node_does_not_trouble_the_rest()
    {
        await JoinOn(C);
        Cluster.Lose("b");

        A.System.Groups["all"].Publish("news");

        await Journal.Expect("news on c");
        Assert.Empty(A.DeadLetters.Rest());
    }

    async Task<ActorRef> JoinOn(TestHost host)
    {
        var member = Spawn(on: host, from: A);
        await Do(member, null, (self, _) => self.Join("all"));
        return member;
    }
}
