namespace Actors.Cluster.Tests;

public sealed class SpawnTests(ThreeNodes nodes)
{
    readonly ActorCluster cluster = nodes.A.Cluster;

    [Fact]
    public async Task An_actor_is_spawned_on_the_chosen_node_with_its_arguments()
    {
        // <sample:cluster-spawn>
        var node = cluster.Nodes.First(node => node != cluster.LocalNode);
        var greeter = await cluster.SpawnAsync<Greeter>(node, "greeter", ["Hello"]);
        var greeting = await greeter.RequestAsync(new Greet("Ada"));
        // </sample>

        Assert.Equal($"Hello, Ada, from {node}", greeting);
    }

    [Fact]
    public async Task A_node_can_choose_itself()
    {
        var greeter = await cluster.SpawnAsync<Greeter>(cluster.LocalNode, "greeter", ["Hi"]);

        Assert.Equal($"Hi, Ada, from {cluster.LocalNode}", await greeter.RequestAsync(new Greet("Ada")));
    }

    [Fact]
    public async Task An_argument_may_be_a_sequence_and_one_with_a_default_may_be_left_out()
    {
        var adder = await cluster.SpawnAsync<Adder>(Remote, "adder", [Enumerable.Range(1, 3).ToList()]);

        Assert.Equal(106, await adder.RequestAsync(new Sum()));
    }

    [Fact]
    public Task A_name_that_is_not_spawnable_is_refused() =>
        cluster.SpawnAsync<Ledger>(Remote, typeof(Ledger).FullName).FailsWith(ClusterError.UnknownActorType);

    [Fact]
    public Task A_handle_of_another_type_is_refused() =>
        cluster.SpawnAsync<Adder>(Remote, "greeter", ["Hi"]).FailsWith(ClusterError.WrongHandleType);

    [Fact]
    public async Task Wrong_arguments_are_refused_with_the_right_ones()
    {
        foreach (var arguments in (object[][])[[], [7], [null], ["Hi", "there"]])
        {
            var error = await cluster.SpawnAsync<Greeter>(Remote, "greeter", arguments)
                .FailsWith(ClusterError.WrongArguments);
            Assert.Equal("'greeter' takes (String greeting).", error.Message);
        }
    }

    [Fact]
    public async Task A_spawn_that_is_not_answered_in_time_fails()
    {
        var spawning = cluster.SpawnAsync<Adder>(
            Remote, "adder", [Array.Empty<int>(), 0, new Gate()], TimeSpan.FromMilliseconds(50));

        await spawning.FailsWith(SystemError.RequestTimeout);
        Gate.Opened.SetResult();
    }

    [Fact]
    public async Task A_published_actor_is_found_from_any_node_until_its_name_is_freed()
    {
        var (greeter, elsewhere) = (nodes.A.System.Spawn<Greeter>("Hi"), nodes.C.Cluster);

        // <sample:cluster-publish>
        using var publication = cluster.Publish("front-desk", greeter);

        // On any node:
        var found = await elsewhere.LookupAsync<Greeter>("front-desk");
        // </sample>

        Assert.Equal($"Hi, Ada, from {cluster.LocalNode}", await found.RequestAsync(new Greet("Ada")));
        Assert.Equal(greeter, await cluster.LookupAsync<Greeter>("front-desk"));
        await elsewhere.LookupAsync<Greeter>("front-desk", elsewhere.LocalNode).FailsWith(ClusterError.NameNotFound);
        publication.Dispose();
        await elsewhere.LookupAsync<Greeter>("front-desk").FailsWith(ClusterError.NameNotFound);
    }

    [Fact]
    public async Task A_name_is_taken_until_its_actor_ends()
    {
        var greeter = nodes.A.System.Spawn<Greeter>("Hi");
        cluster.Publish("brief", greeter);
        Assert.Throws<ArgumentException>(() => cluster.Publish("brief", greeter));

        var found = await nodes.B.Cluster.LookupAsync<Greeter>("brief");
        found.Stop();
        await found.WaitForExitAsync().Soon();

        await nodes.B.Cluster.LookupAsync<Greeter>("brief").FailsWith(ClusterError.NameNotFound);
    }

    [Fact]
    public async Task A_lookup_takes_a_base_type_and_refuses_another()
    {
        using var publication = nodes.B.Cluster.Publish("typed", nodes.B.System.Spawn<Greeter>("Hi"));

        Assert.NotNull(await cluster.LookupAsync<Actor>("typed"));
        await cluster.LookupAsync<Adder>("typed").FailsWith(ClusterError.WrongHandleType);
    }

    ClusterNode Remote => nodes.A.ViewOf(nodes.B);
}
