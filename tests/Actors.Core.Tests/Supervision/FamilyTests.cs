namespace Actors.Tests;

/// <summary>How a child's failure reaches its siblings and its parent.</summary>
public sealed class FamilyTests : IDisposable
{
    static readonly Supervision RestartAll = Supervision.Restart with { AllForOne = true };

    readonly TestHost host = new();

    sealed class Parent(Journal<string> journal, Supervision children) : Puppet(journal)
    {
        protected override Supervision ChildSupervision => children;
    }

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task By_default_a_failure_restarts_the_one_child()
    {
        var (parent, first, second) = await Family(Supervision.Restart);

        await first.Crash();

        Assert.Equal((2, 1, 2), (await parent.Increment(), await first.Increment(), await second.Increment()));
    }

    [Fact]
    public async Task A_childs_own_supervision_comes_before_its_parents()
    {
        var (parent, plain, _) = await Family(Supervision.Stop);
        var own = await parent.Get(self => self.Spawn<SupervisedPuppet>(Supervision.Restart).As<Puppet>());

        await plain.Crash();
        await own.Crash();

        Assert.Equal(SystemError.RuntimeError, await plain.Ended());
        Assert.Equal(1, await own.Increment());
    }

    [Fact]
    public async Task All_for_one_restarts_the_siblings_but_not_the_parent()
    {
        var (parent, first, second) = await Family(RestartAll);

        await first.Crash();

        Assert.Equal((2, 1, 1), (await parent.Increment(), await first.Increment(), await second.Increment()));
    }

    [Fact]
    public async Task All_for_one_stops_the_siblings_of_a_child_that_is_over_its_limit()
    {
        var (parent, first, second) = await Family(RestartAll with { MaxRestarts = 1 });

        await first.Crash();
        await first.Crash();

        Assert.Equal(SystemError.RuntimeError, await second.Ended());
        Assert.Equal(2, await parent.Increment());
    }

    [Fact]
    public async Task All_for_one_restarts_the_workers_of_a_pool_among_the_siblings()
    {
        var (parent, first, _) = await Family(RestartAll);
        var pool = await parent.Get(self => self.SpawnPool<Puppet>(new() { Size = 1 }));
        await pool.Increment();

        await first.Crash();

        Assert.Equal((1, 2), (await pool.Increment(), await pool.Increment()));
    }

    [Fact]
    public async Task Escalation_ends_the_child_and_fails_the_parent()
    {
        var (parent, first, second) = await Family(Supervision.Escalate);

        await first.Crash();

        Assert.Equal(1, await parent.Increment());
        Assert.Equal((SystemError.RuntimeError, ExitReason.ParentStopped), (await first.Ended(), await second.Ended()));
    }

    [Fact]
    public async Task Escalation_climbs_with_the_same_exception_until_a_rule_takes_it()
    {
        var top = host.Puppet(Supervision.Stop.When<IOException>(Supervision.Resume));
        var middle = await top.Get(Escalating);
        var bottom = await middle.Get(Escalating);

        await bottom.Throw<IOException>();

        Assert.IsType<IOException>((await middle.WaitForExitAsync().Soon()).Cause);
        Assert.Equal(1, await top.Increment());
        Assert.Single(host.Logs);

        static ActorRef<Puppet> Escalating(Puppet self) =>
            self.Spawn<SupervisedPuppet>(Supervision.Escalate).As<Puppet>();
    }

    [Fact]
    public async Task Escalation_without_a_parent_is_a_stop()
    {
        var orphan = host.Puppet(Supervision.Escalate);

        await orphan.Crash();

        Assert.Equal(SystemError.RuntimeError, await orphan.Ended());
    }

    [Fact]
    public async Task A_parent_that_gets_no_messages_restarts_for_each_message_that_fails_its_child()
    {
        var children = new Journal<ActorRef<Puppet>>();
        host.System.Spawn(self =>
        {
            children.Add(self.Spawn<SupervisedPuppet>(Supervision.Escalate).As<Puppet>());
            return new Behavior();
        });

        for (var i = 0; i < 3; i++)
        {
            await (await children.Next()).Crash();
        }

        Assert.Equal(1, await (await children.Next()).Increment());
    }

    [Fact]
    public async Task A_child_that_cannot_start_does_not_restart_its_parent_for_ever()
    {
        var parent = host.System.Spawn(self =>
        {
            host.Journal.Add("start");
            self.Spawn(Behavior (Actor _) => throw new IOException(), Supervision.Escalate);
            return new Behavior();
        });

        Assert.IsType<IOException>((await parent.WaitForExitAsync().Soon()).Cause);
        Assert.Equal(["start", "start"], host.Journal.Rest());
    }

    /// <summary>A parent and two children, each of which has counted to one.</summary>
    async Task<(ActorRef<Puppet> Parent, ActorRef<Puppet> First, ActorRef<Puppet> Second)> Family(Supervision children)
    {
        var parent = host.System.Spawn<Parent>(children).As<Puppet>();
        var (first, second) = await parent.Get(self => (self.Spawn<Puppet>(), self.Spawn<Puppet>()));
        await Task.WhenAll(parent.Increment(), first.Increment(), second.Increment());
        return (parent, first, second);
    }
}
