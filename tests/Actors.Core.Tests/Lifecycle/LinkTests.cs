namespace Actors.Tests;

public sealed class LinkTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddActor<Puppet>());
    readonly ActorRef<Puppet> onlooker;
    readonly ActorRef<Puppet> other;

    public LinkTests() => (onlooker, other) = (host.System.Spawn<Onlooker>().As<Puppet>(), host.Puppet());

    public void Dispose() => host.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_abnormal_end_spreads_with_its_reason_whichever_side_made_the_link(bool makerEnds)
    {
        await onlooker.Do(self => self.Link(other));
        var (first, second) = makerEnds ? (onlooker, other) : (other, onlooker);

        await first.End(TestError.Refused);

        Assert.Equal(TestError.Refused, await second.Ended());
    }

    [Fact]
    public async Task A_failure_goes_round_a_ring_of_links()
    {
        var ring = Enumerable.Range(0, 50).Select(_ => host.Puppet(Supervision.Stop)).ToList();
        foreach (var (member, next) in ring.Zip([.. ring[1..], ring[0]]))
        {
            await member.Do(self => self.Link(next));
        }

        await ring[7].Crash();

        await Assert.AllAsync(ring, async member => Assert.Equal(SystemError.RuntimeError, await member.Ended()));
    }

    [Fact]
    public async Task A_normal_end_is_ignored()
    {
        await onlooker.Do(self => self.Link(other));

        await other.End(ExitReason.Normal);

        Assert.Equal(1, await onlooker.Increment());
        Assert.Empty(host.Journal.Rest());
    }

    [Theory]
    [InlineData(ExitReason.Normal)]
    [InlineData(ExitReason.UserShutdown)]
    public async Task An_actor_that_traps_exits_gets_one_message_however_often_it_linked(ExitReason reason)
    {
        await onlooker.Do(Trap);
        await onlooker.Do(Trap);
        await other.Do(self => self.Link(onlooker));

        await other.End(reason);

        await host.Journal.Expect($"Puppet exited: {reason}");
        await onlooker.CatchUp();
        Assert.Empty(host.Journal.Rest());
    }

    [Fact]
    public async Task A_kill_is_not_trapped_and_cancels_the_awaiting_handler_of_a_linked_actor()
    {
        var waiting = onlooker.Do(async self =>
        {
            Trap(self);
            self.Journal.Add("waiting");
            await Task.Delay(Timeout.Infinite, self.StoppingToken);
        });
        await host.Journal.Expect("waiting");

        other.Stop(ExitReason.Kill);

        await waiting.FailsWith(SystemError.ReceiverDown);
        Assert.Equal(ExitReason.Kill, await onlooker.Ended());
    }

    [Fact]
    public async Task Linking_to_a_dead_actor_acts_as_its_end_would_have()
    {
        await other.End(TestError.Refused);

        await onlooker.Do(self => self.Link(other));

        Assert.Equal(TestError.Refused, await onlooker.Ended());
    }

    [Fact]
    public async Task Either_side_can_unlink()
    {
        await onlooker.Do(self => self.Link(other));
        await other.Do(self => self.Unlink(onlooker));

        await other.End();

        Assert.Equal(1, await onlooker.Increment());
    }

    [Fact]
    public async Task Links_and_trapping_outlast_the_restarts_of_both_sides()
    {
        await onlooker.Do(Trap);
        await onlooker.Crash();
        await other.Crash();

        await other.End();

        await host.Journal.Expect("Puppet exited: UserShutdown");
    }

    [Fact]
    public async Task A_parent_that_restarts_does_not_die_of_stopping_a_linked_child()
    {
        await onlooker.Do(self => self.Link(self.Spawn<Puppet>()));

        await onlooker.Crash();

        Assert.Equal(1, await onlooker.Increment());
    }

    [Fact]
    public async Task Shutdown_keeps_its_order_in_spite_of_a_link_to_a_child()
    {
        var registered = host.Get<ActorRef<Puppet>>();
        var child = await other.Get(self => self.Spawn<Puppet>());
        await registered.Do(self => self.Link(child));
        var end = registered.WaitForExitAsync();

        await host.System.ShutdownAsync(TestContext.Current.CancellationToken).Soon();

        Assert.Equal(ExitReason.SystemShutdown, (await end.Soon()).Code);
    }

    void Trap(Puppet self)
    {
        self.TrapsExits = true;
        self.Link(other);
    }
}
