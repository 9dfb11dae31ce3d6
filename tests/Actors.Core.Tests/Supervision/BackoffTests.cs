using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

public sealed class BackoffTests : IDisposable
{
    static readonly Supervision Patient =
        Supervision.Restart with { Backoff = TimeSpan.FromSeconds(1), MaxBackoff = TimeSpan.FromSeconds(5) };

    readonly PauseClock clock = new();
    readonly TestHost host;

    public BackoffTests() => host = new(actors => actors.Services.AddSingleton<TimeProvider>(clock));

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task The_pause_doubles_up_to_its_maximum_and_starts_over_after_a_quiet_window()
    {
        var puppet = host.Puppet(Patient);
        List<double> pauses = [];

        foreach (var quiet in (int[])[0, 0, 0, 0, 59, 60])
        {
            clock.Advance(TimeSpan.FromSeconds(quiet));
            await puppet.Crash();
            pauses.Add(await clock.SitOut());
        }

        Assert.Equal([1, 2, 4, 5, 5, 1], pauses);
    }

    [Fact]
    public async Task Messages_wait_until_the_pause_is_over()
    {
        var (puppet, start) = (await Pausing(), clock.GetUtcNow());
        var handledAt = puppet.Get(_ => clock.GetUtcNow());

        clock.Advance(TimeSpan.FromMilliseconds(999));
        Assert.False(handledAt.IsCompleted);
        clock.Advance(TimeSpan.FromMilliseconds(1));

        Assert.Equal(Patient.Backoff, await handledAt - start);
    }

    [Theory]
    [InlineData(ExitReason.UserShutdown)]
    [InlineData(ExitReason.Kill)]
    public async Task A_stop_ends_the_pause_and_the_actor(ExitReason reason)
    {
        var puppet = await Pausing();
        var waiting = puppet.Increment();

        Assert.Equal(reason, await puppet.End(reason));

        await waiting.FailsWith(SystemError.ReceiverDown);
    }

    [Fact]
    public async Task A_parent_that_stops_does_not_wait_for_the_pause_of_its_child()
    {
        var parent = host.Puppet();
        var child = await parent.Get(self => self.Spawn<SupervisedPuppet>(Patient).As<Puppet>());
        await child.Crash();
        await clock.Pauses.Next();

        await parent.End();

        Assert.Equal(ExitReason.ParentStopped, await child.Ended());
    }

    [Fact]
    public async Task StopAfterQueued_waits_for_the_next_instance_to_handle_the_queue()
    {
        var puppet = await Pausing();
        var waiting = puppet.Increment();

        puppet.StopAfterQueued();
        clock.Advance(Patient.Backoff);

        Assert.Equal(1, await waiting);
        Assert.Equal(ExitReason.UserShutdown, await puppet.Ended());
    }

    [Fact]
    public async Task Shutdown_cuts_the_pause_short_and_drains_the_mailbox()
    {
        var puppet = await Pausing();
        var waiting = puppet.Increment();

        await host.System.ShutdownAsync(TestContext.Current.CancellationToken).Soon();

        Assert.Equal(1, await waiting);
        Assert.Equal(ExitReason.SystemShutdown, await puppet.Ended());
    }

    [Fact]
    public async Task A_start_that_fails_is_tried_again_while_requests_wait()
    {
        var attempts = 0;
        var actor = host.System.Spawn(
            self => ++attempts < 3 ? throw new IOException() : new Behavior().On((string _) => self.Reply(attempts)),
            Patient);
        var reply = actor.RequestAsync<int>("attempts", TestContext.Current.CancellationToken).Soon();

        Assert.Equal((1, 2), (await clock.SitOut(), await clock.SitOut()));

        Assert.Equal(3, await reply);
    }

    [Fact]
    public async Task An_actor_that_never_starts_does_not_hold_up_shutdown()
    {
        var actor = host.System.Spawn(Behavior (Actor _) => throw new IOException(), Patient);
        await clock.Pauses.Next();

        await host.System.ShutdownAsync(TestContext.Current.CancellationToken).Soon();

        Assert.Equal(SystemError.RuntimeError, (await actor.WaitForExitAsync().Soon()).Code);
    }

    async Task<ActorRef<Puppet>> Pausing()
    {
        var puppet = host.Puppet(Patient);
        await puppet.Crash();
        await clock.Pauses.Next();
        return puppet;
    }
}
