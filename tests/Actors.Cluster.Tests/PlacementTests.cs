namespace Actors.Cluster.Tests;

public sealed class PlacementTests(ThreeNodes nodes)
{
    [Fact]
    public async Task Every_node_reaches_the_same_actor_for_a_key()
    {
        var totals = await Task.WhenAll(nodes.All.Select(node => node.Counters["one"].RequestAsync(new Add(1)).Soon()));

        Assert.Equal([1, 2, 3], totals.Select(total => total.Value).Order());
        Assert.Single(totals.DistinctBy(total => total.Node));
    }

    [Fact]
    public async Task Every_node_reaches_the_same_registered_actor()
    {
        var totals = await Task.WhenAll(nodes.All.Select(node => node.Ledger.RequestAsync(new Enter()).Soon()));

        Assert.Equal([1, 2, 3], totals.Select(total => total.Value).Order());
        Assert.Single(totals.DistinctBy(total => total.Node));
    }

    [Fact]
    public async Task Keys_that_one_node_asks_for_spread_over_all()
    {
        var totals = await Task.WhenAll(
            Enumerable.Range(0, 90).Select(key => nodes.A.Counters[$"spread/{key}"].RequestAsync(new Add(1)).Soon()));

        Assert.Equal(nodes.All.Select(node => node.Self.Id).Order(),
            totals.Select(total => total.Node).Distinct().Order());
    }

    [Fact]
    public async Task Messages_to_another_node_keep_their_order()
    {
        var counter = nodes.A.Counters[await nodes.C.KeyOnAsync(nodes.B)];
        int[] sent = [.. Enumerable.Range(0, 500)];

        Array.ForEach(sent, digit => counter.Send(new Append(digit)));

        Assert.Equal(sent, await counter.RequestAsync(new ReadAppended()));
    }

    [Fact]
    public async Task An_error_code_of_the_application_survives_the_trip()
    {
        var counter = nodes.A.Counters[await nodes.A.KeyOnAsync(nodes.B)];

        var error = await counter.RequestAsync(new Refuse("no")).FailsWith(CounterError.Refused);

        Assert.Equal("no", error.Message);
    }

    [Fact]
    public async Task A_message_that_is_too_large_or_not_registered_fails_alone()
    {
        var counter = nodes.A.Counters[await nodes.A.KeyOnAsync(nodes.B)];

        await counter.RequestAsync(new Refuse(new('x', 5000))).FailsWith(SystemError.MessageTooLarge);
        await ((ActorRef)counter).RequestAsync(new Unregistered()).FailsWith(SystemError.UnknownMessage);

        Assert.Equal(1, (await counter.RequestAsync(new Add(1))).Value);
    }

    [Fact]
    public async Task A_group_has_members_on_every_node_and_each_gets_one_copy()
    {
        var heard = nodes.All.Select(ListenAsync).ToArray();
        var members = await Task.WhenAll(heard);

        nodes.B.System.Groups["news"].Publish(new Announcement("first"));
        nodes.B.System.Groups["news"].Publish(new Announcement("last"));

        Assert.All(await Task.WhenAll(members).Soon(), texts => Assert.Equal(["first", "last"], texts));
    }

    static async Task<Task<List<string>>> ListenAsync(TestNode node)
    {
        var heard = new TaskCompletionSource<List<string>>(TaskCreationOptions.RunContinuationsAsynchronously);
        await node.System.Spawn<Listener>(heard).RequestAsync(new Subscribe()).Soon();
        return heard.Task;
    }

    sealed record Subscribe : IRequest<Listener>;

    sealed class Listener(TaskCompletionSource<List<string>> heard) : Actor
    {
        readonly List<string> texts = [];

        protected override Behavior Receive() => new Behavior()
            .On((Subscribe _) => Join("news"))
            .On((Announcement announcement) =>
            {
                texts.Add(announcement.Text);
                if (announcement.Text is "last")
                {
                    heard.SetResult([.. texts]);
                }
            });
    }
}
