namespace Actors.Tests;

/// <summary>How code outside the actors brings about an end, and learns of it.</summary>
public sealed class EndTests : IDisposable
{
    readonly TestHost host = new();

    static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task StopAfterQueued_handles_the_earlier_messages_and_fails_the_later()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();
        var earlier = puppet.Increment();
        puppet.StopAfterQueued(TestError.Refused);
        var later = puppet.Increment();

        gate.SetResult();

        Assert.Equal(1, await earlier);
        await later.FailsWith(SystemError.ReceiverDown);
        Assert.Equal(TestError.Refused, await puppet.Ended());
    }

    [Theory]
    [InlineData(ExitReason.UserShutdown, TestError.Refused)]
    [InlineData(ExitReason.Kill, ExitReason.Kill)]
    public async Task The_first_reason_stands_unless_a_kill_follows(ExitReason second, Enum expected)
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();
        puppet.Stop(TestError.Refused);
        puppet.Stop(second);

        gate.SetResult();

        Assert.Equal(expected, await puppet.Ended());
    }

    [Fact]
    public async Task A_callback_runs_once_after_the_stop_hook_and_also_if_it_comes_too_late()
    {
        var puppet = host.Puppet();
        await puppet.Do(self => self.WhenStopping = _ => Task.Run(() => host.Journal.Add("hook")));
        puppet.OnExit(reason => host.Journal.Add($"early {reason.Code}"));

        await puppet.End(TestError.Refused);
        puppet.OnExit(reason => host.Journal.Add($"late {reason.Code}"));

        await puppet.Ended();
        Assert.Equal(["hook", "early Refused", "late Refused"], host.Journal.Rest());
    }

    [Fact]
    public async Task A_callback_that_throws_or_is_detached_does_not_disturb_the_others()
    {
        var puppet = host.Puppet();
        puppet.OnExit(_ => throw new InvalidOperationException("boom"));
        puppet.OnExit(_ => host.Journal.Add("detached")).Dispose();
        puppet.OnExit(_ => host.Journal.Add("attached"));

        await puppet.End();

        Assert.Equal(["attached"], host.Journal.Rest());
        Assert.Equal("boom", Assert.Single(host.Logs).Exception.Message);
    }

    [Fact]
    public async Task A_wait_that_a_stop_follows_ends_even_if_later_mail_starts_the_actor()
    {
        using var hosted = new TestHost(actors => actors.AddActor<Puppet>());
        var puppet = hosted.Get<ActorRef<Puppet>>();
        await puppet.CatchUp();

        for (var round = 0; round < 200; round++)
        {
            await puppet.End(TestError.Refused);
            var end = puppet.WaitForExitAsync(Token);
            puppet.StopAfterQueued();
            await puppet.CatchUp();

            Assert.Equal(TestError.Refused, (await end.Soon()).Code);
        }
    }

    [Fact]
    public async Task Cancelling_a_wait_leaves_the_actor_alone()
    {
        var puppet = host.Puppet();
        using var patience = new CancellationTokenSource();
        Task[] waits = [puppet.WaitForExitAsync(patience.Token), host.System.WaitForSpawnedAsync(patience.Token)];

        await patience.CancelAsync();

        await Assert.AllAsync(waits, wait => Assert.ThrowsAnyAsync<OperationCanceledException>(wait.Soon));
        Assert.Equal(1, await puppet.Increment());
    }

    [Fact]
    public async Task Waiting_for_the_spawned_covers_children_and_those_that_are_spawned_meanwhile()
    {
        var first = host.Puppet();
        var all = host.System.WaitForSpawnedAsync(Token);
        var second = host.Puppet();
        var gate = await (await second.Get(self => self.Spawn<Puppet>())).Hold();

        await first.End();
        await second.CatchUp();
        second.Stop();

        Assert.False(all.IsCompleted);
        gate.SetResult();
        await all.Soon();
        Assert.Equal(0, host.System.ActorCount);
    }

    [Fact]
    public async Task Waiting_for_the_spawned_leaves_out_registered_actors_and_inboxes()
    {
        using var hosted = new TestHost(actors => actors.AddActor<Puppet>());
        await hosted.Get<ActorRef<Puppet>>().CatchUp();
        await using var inbox = hosted.System.CreateInbox();

        await hosted.System.WaitForSpawnedAsync(Token).Soon();

        Assert.Equal(2, hosted.System.ActorCount);
    }
}
