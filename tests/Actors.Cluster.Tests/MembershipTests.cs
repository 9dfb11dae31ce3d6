using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Actors.Cluster.Tests;

public sealed class MembershipTests(ThreeNodes nodes)
{
    [Fact]
    public void Every_node_lists_the_same_nodes_with_itself_among_them() => Assert.All(nodes.All, node =>
    {
        Assert.Equal(nodes.All.Select(each => each.Port).Order(),
            node.Cluster.Nodes.Select(each => each.Endpoint.Port).Order());
        Assert.Contains(node.Self, node.Cluster.Nodes);
    });

    [Fact]
    public async Task A_node_is_healthy_only_while_it_is_a_member()
    {
        await using var node = new TestNode(configure: builder => builder.Services.AddHealthChecks().AddActorChecks());
        Assert.Equal(HealthStatus.Unhealthy, await StatusAsync());

        await node.StartAsync();
        await node.SeesAsync(1);
        Assert.Equal(HealthStatus.Healthy, await StatusAsync());

        await node.Host.StopAsync().Soon();
        Assert.Equal(HealthStatus.Unhealthy, await StatusAsync());

        async Task<HealthStatus> StatusAsync() =>
            (await node.Get<HealthCheckService>().CheckHealthAsync().Soon()).Entries["actors-cluster"].Status;
    }

    [Fact]
    public async Task What_is_asked_of_a_node_before_it_joins_waits_for_that()
    {
        await using var node = new TestNode();
        var early = node.Self;
        var keyed = node.Counters["a"].RequestAsync(new Add(1)).Soon();
        var registered = node.Ledger.RequestAsync(new Enter()).Soon();
        Assert.Empty(node.Cluster.Nodes);
        await node.Cluster.LookupAsync<Greeter>("nobody").FailsWith(ClusterError.NameNotFound);

        await node.StartAsync();

        Assert.Equal([new(1, early.Id), new Total(1, early.Id)], [await keyed, await registered]);
        Assert.NotNull(await node.Cluster.SpawnAsync<Greeter>(early, "greeter", ["Hi"]));
    }

    [Fact]
    public async Task A_node_that_leaves_answers_its_mail_and_only_its_own_keys_start_afresh()
    {
        await using var first = await new TestNode().StartAsync();
        await using var second = await new TestNode(first).StartAsync();
        await using var leaver = await new TestNode(first).StartAsync();
        await Task.WhenAll(first.SeesAsync(3), second.SeesAsync(3));
        var gone = Task.WhenAll(
            first.ViewOf(leaver).Actor.WaitForExitAsync(), second.ViewOf(leaver).Actor.WaitForExitAsync());
        var before = await AddToEachAsync(first);
        var stalled = second.Counters[await second.KeyOnAsync(leaver)].RequestAsync(new Stall()).Soon();
        await leaver.Get<Hold>().Reached.Task.Soon();

        var leaving = leaver.Host.StopAsync();
        await Task.WhenAll(first.SeesAsync(2), second.SeesAsync(2));
        leaver.Get<Hold>().Released.SetResult();
        await leaving.Soon();

        Assert.Equal("done", await stalled);
        await gone.Soon();
        Assert.Contains(before, total => total.Node == leaver.Self.Id);
        Assert.All(before.Zip(await AddToEachAsync(second)), key =>
        {
            Assert.NotEqual(leaver.Self.Id, key.Second.Node);
            Assert.Equal(key.First.Node == leaver.Self.Id ? 1 : 2, key.Second.Value);
        });
        Assert.NotEqual(leaver.Self.Id, (await first.Ledger.RequestAsync(new Enter())).Node);

        static Task<Total[]> AddToEachAsync(TestNode node) =>
            Task.WhenAll(Enumerable.Range(0, 60)
                .Select(key => node.Counters[$"{key}"].RequestAsync(new Add(1)).Soon()));
    }

    [Fact]
    public async Task The_loss_of_a_node_reaches_all_who_watch_it_or_ask_it()
    {
        await using var first = await new TestNode().StartAsync();
        var cluster = first.Cluster;
        await using var views = cluster.WatchNodesAsync().GetAsyncEnumerator();
        Assert.True(await views.MoveNextAsync());
        Assert.Equal([first.Self], views.Current);
        await using var leaver = await new TestNode(first).StartAsync();
        Assert.True(await views.MoveNextAsync().Soon());
        var node = Assert.Single(views.Current, each => each != first.Self);
        var greeter = await cluster.SpawnAsync<Greeter>(node, "greeter", ["Hi"]);
        var exits = Task.WhenAll(node.Actor.WaitForExitAsync(), greeter.WaitForExitAsync());

        await leaver.Host.StopAsync().Soon();

        Assert.All(await exits.Soon(), reason => Assert.Equal(ExitReason.RemoteLinkUnreachable, reason.Code));
        Assert.True(await views.MoveNextAsync().Soon());
        Assert.Equal([first.Self], views.Current);
        Assert.Empty(leaver.Cluster.Nodes);
        await greeter.RequestAsync(new Greet("Ada")).FailsWith(SystemError.NodeUnreachable);
        await cluster.SpawnAsync<Greeter>(node, "greeter", ["Hi"]).FailsWith(SystemError.NodeUnreachable);
        await cluster.LookupAsync<Greeter>("any", node).FailsWith(SystemError.NodeUnreachable);
    }
}
