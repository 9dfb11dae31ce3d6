namespace Actors.Tests;

public sealed class IdleTests : IDisposable
{
    static readonly TimeSpan Quiet = TimeSpan.FromSeconds(10);

    readonly TestHost host = new();
    SynchronizationContext interleaved;

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Each_message_starts_the_wait_anew()
    {
        var puppet = await Idling(_ => host.Journal.Add("idle"));

        await Pass(Quiet * 0.6);
        await puppet.CatchUp();
        await Pass(Quiet * 0.6);
        Assert.Empty(host.Journal.Rest());

        await Pass(Quiet * 0.4);
        Assert.Equal(["idle"], host.Journal.Rest());
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 3)]
    public async Task While_the_quiet_lasts_it_runs_once_or_repeats(bool repeat, int times)
    {
        await Idling(_ => host.Journal.Add("idle"), repeat);

        for (var i = 0; i < 3; i++)
        {
            await Pass(Quiet);
        }

        Assert.Equal(times, host.Journal.Rest().Count);
    }

    [Fact]
    public async Task A_message_arms_it_again_after_it_has_run()
    {
        var puppet = await Idling(_ => host.Journal.Add("idle"));

        await Pass(Quiet);
        await puppet.CatchUp();
        await Pass(Quiet);

        Assert.Equal(["idle", "idle"], host.Journal.Rest());
    }

    [Fact]
    public async Task Time_in_a_handler_is_not_idle()
    {
        var puppet = await Idling(_ => host.Journal.Add("idle"));
        var gate = await puppet.Hold();

        host.Clock.Advance(Quiet * 2);
        gate.SetResult();
        await puppet.CatchUp();

        Assert.Empty(host.Journal.Rest());
    }

    [Fact]
    public async Task It_ends_with_its_behaviour()
    {
        var puppet = await Idling(_ => host.Journal.Add("idle"));

        await puppet.Do(self => self.Unbecome());
        await Pass(Quiet);

        Assert.Empty(host.Journal.Rest());
    }

    [Fact]
    public async Task An_async_idle_handler_holds_the_mailbox()
    {
        var gate = Waiting.Signal();
        var puppet = await Idling(_ => new Behavior().OnIdle(Quiet, async () =>
        {
            await gate.Task;
            host.Journal.Add("idle");
        }));

        host.Clock.Advance(Quiet);
        var next = puppet.Do(_ => host.Journal.Add("message"));
        gate.SetResult();
        await next;

        await host.Journal.Expect("idle", "message");
    }

    [Fact]
    public async Task An_idle_handler_has_no_message_to_stash_and_its_failure_is_supervised()
    {
        var puppet = await Idling(self => self.Stash());

        host.Clock.Advance(Quiet);

        Assert.Contains("no current message", (await puppet.WaitForExitAsync().Soon()).Message);
    }

    [Fact]
    public async Task It_falls_silent_while_the_system_drains()
    {
        var puppet = await Idling(_ => host.Journal.Add("idle"));
        var gate = await host.Puppet().Hold();
        var shutdown = host.System.ShutdownAsync();

        host.Clock.Advance(Quiet);
        gate.SetResult();
        await shutdown.Soon();

        Assert.Equal(ExitReason.SystemShutdown, (await puppet.WaitForExitAsync().Soon()).Code);
        Assert.Empty(host.Journal.Rest());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void A_timeout_out_of_range_is_refused(int days) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new Behavior().OnIdle(TimeSpan.FromDays(days), () => { }));

    static Behavior Acts(Puppet self) => new Behavior().On((Act act) => act.Run(self));

    Task<ActorRef<Puppet>> Idling(Action<Puppet> idle, bool repeat = false) =>
        Idling(self => new Behavior().OnIdle(Quiet, () => idle(self), repeat));

    async Task<ActorRef<Puppet>> Idling(Func<Puppet, Behavior> idle)
    {
        var puppet = host.Puppet(Supervision.Stop);
        await puppet.Do(self =>
        {
            self.Become(Acts(self).OrElse(idle(self)), push: true);
            self.Interleave(() => Task.FromResult(interleaved = SynchronizationContext.Current));
        });
        await Settle();
        return puppet;
    }

    async Task Pass(TimeSpan time)
    {
        await Settle();
        host.Clock.Advance(time);
        await Settle();
    }

    /// <summary>Catches up without starting the wait anew: interleaved work queues, but is no message.</summary>
    Task Settle()
    {
        var reached = Waiting.Signal();
        interleaved.Post(_ => reached.SetResult(), null);
        return reached.Task.Soon();
    }
}
