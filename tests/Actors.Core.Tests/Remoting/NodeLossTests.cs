namespace Actors.Tests.Remoting;

public sealed class NodeLossTests : ClusterTest
{
    [Fact]
    public async Task Requests_in_flight_and_later_ones_fail_at_once()
    {
        var far = Spawn(on: B, from: A);
        var parked = far.RequestAsync(new Park());
        await Stage.Parked.Next();

        Cluster.Lose("b");

        await parked.FailsWith(SystemError.NodeUnreachable);
        await NodeOf(far).FailsWith(SystemError.NodeUnreachable);
        await far.SendAsync(new Jot("")).FailsWith(SystemError.NodeUnreachable);
        Assert.False(far.TrySend(new Jot("")));
    }

    [Fact]
    public async Task No_request_is_left_waiting_by_a_loss_that_races_it()
    {
        var far = Spawn(on: B, from: A);
        var asking = Task.WhenAll(
            Enumerable.Range(0, 2000).Select(_ => Task.Run(() => far.TryRequestAsync(new Park()).AsTask())));
        await Stage.Parked.Next();

        Cluster.Lose("b");

        Assert.All(await asking.Soon(), result => Assert.Equal(SystemError.NodeUnreachable, result.Error.Code));
    }

    [Fact]
    public async Task Monitors_and_links_hear_of_it()
    {
        var (far, watcher, linked) = (Spawn(on: B, from: A), Spawn(on: A, from: A), Spawn(on: A, from: A));
        await Do(watcher, far, (self, other) => self.Monitor(other));
        await Do(far, linked, (self, other) => self.Link(other));

        Cluster.Lose("b");

        await Journal.Expect("down: RemoteLinkUnreachable");
        Assert.Equal(ExitReason.RemoteLinkUnreachable, (await linked.WaitForExitAsync().Soon()).Code);
        Assert.Equal(ExitReason.RemoteLinkUnreachable, (await far.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task A_stream_from_the_node_fails()
    {
        var items = Key(A).StreamAsync(new Count(int.MaxValue)).Tap(_ => Cluster.Lose("b"));

        await items.CountAsync().FailsWith(SystemError.NodeUnreachable);
    }

    [Fact]
    public async Task What_the_node_had_asked_for_is_given_up()
    {
        _ = Key(A).RequestAsync(new Park()).AsTask();
        var promise = await Stage.Parked.Next();
        Assert.True(await Key(A).StreamAsync(new Count(int.MaxValue)).GetAsyncEnumerator().MoveNextAsync().Soon());

        Cluster.Lose("a");

        await Cancelled(promise.Abandoned);
        await Journal.Expect("stream ended");
    }

    [Fact]
    public async Task A_key_starts_elsewhere_and_its_requests_in_flight_are_not_run_again()
    {
        var parked = Key(C).RequestAsync(new Park());
        await Stage.Parked.Next();

        Cluster.Lose("b");

        await parked.FailsWith(SystemError.NodeUnreachable);
        Assert.Equal("a", await NodeOf(Key(C)));
        Assert.Empty(Stage.Parked.Rest());
    }

    [Fact]
    public async Task A_directory_that_fails_fails_what_waited_and_is_asked_again()
    {
        Cluster.Outage = new IOException("No directory.");
        Assert.Contains("No directory.", (await NodeOf(Key(A)).FailsWith(SystemError.NodeUnreachable)).Message);

        Cluster.Outage = null;
        Assert.Equal("b", await NodeOf(Key(A)));
    }
}
