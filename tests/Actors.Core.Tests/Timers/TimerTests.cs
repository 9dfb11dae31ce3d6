namespace Actors.Tests;

public sealed class TimerTests : IDisposable
{
    static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    readonly TestHost host = new();

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_delayed_send_comes_once_when_it_is_due()
    {
        var puppet = host.Puppet();
        puppet.SendAfter(Second, new Note("tick"));

        Assert.Empty(await TicksAfter(puppet, Second - TimeSpan.FromMilliseconds(1)));
        Assert.Single(await TicksAfter(puppet, TimeSpan.FromMilliseconds(1)));
        Assert.Empty(await TicksAfter(puppet, Second * 10));
    }

    [Fact]
    public async Task A_periodic_send_repeats_until_it_is_cancelled()
    {
        var puppet = host.Puppet();
        var timer = puppet.SendEvery(Second, new Note("tick"));

        Assert.Single(await TicksAfter(puppet, Second));
        Assert.Single(await TicksAfter(puppet, Second));
        timer.Dispose();
        Assert.Empty(await TicksAfter(puppet, Second));
    }

    [Fact]
    public async Task Ticks_do_not_pile_up_before_a_busy_actor()
    {
        var puppet = host.Puppet();
        puppet.SendEvery(Second, new Note("tick"));
        var gate = await puppet.Hold();

        host.Clock.Advance(Second * 100);
        gate.SetResult();

        Assert.Single(await TicksAfter(puppet, TimeSpan.Zero));
    }

    [Fact]
    public async Task Cancelling_reaches_a_tick_that_is_already_in_the_mailbox()
    {
        var puppet = host.Puppet();
        var timer = puppet.SendAfter(Second, new Note("tick"));
        var gate = await puppet.Hold(then: _ => timer.Dispose());

        host.Clock.Advance(Second);
        gate.SetResult();

        Assert.Empty(await TicksAfter(puppet, TimeSpan.Zero));
    }

    [Fact]
    public async Task A_timer_set_before_a_restart_does_not_tick_after_it()
    {
        var puppet = host.Puppet();
        await puppet.Do(self =>
        {
            self.Self.SendAfter(Second, new Note("queued before the restart"));
            self.Self.SendAfter(Second * 5, new Note("due after it"));
            self.Self.SendEvery(Second, new Note("periodic"));
        });
        var gate = await puppet.Hold(then: _ => throw new InvalidOperationException());

        host.Clock.Advance(Second);
        gate.SetResult();

        Assert.Empty(await TicksAfter(puppet, TimeSpan.Zero));
        Assert.Empty(await TicksAfter(puppet, Second * 10));
    }

    [Fact]
    public async Task A_periodic_send_to_a_dead_actor_is_one_dead_letter()
    {
        var puppet = host.Puppet();
        puppet.SendEvery(Second, new Note("tick"));
        puppet.Stop();
        await puppet.WaitForExitAsync().Soon();

        host.Clock.Advance(Second * 10);

        Assert.Equal(1, host.System.DeadLetters.Count);
    }

    [Fact]
    public void Times_out_of_range_are_refused_by_name()
    {
        var (puppet, note) = (host.Puppet(), new Note(""));

        Assert.Throws<ArgumentOutOfRangeException>("delay", () => puppet.SendAfter(-Second, note));
        Assert.Throws<ArgumentOutOfRangeException>("delay", () => puppet.SendAfter(TimeSpan.FromDays(50), note));
        Assert.Throws<ArgumentOutOfRangeException>("period", () => puppet.SendEvery(TimeSpan.Zero, note));
    }

    async Task<List<string>> TicksAfter(ActorRef<Puppet> puppet, TimeSpan time)
    {
        host.Clock.Advance(time);
        await puppet.CatchUp();
        return host.Journal.Rest();
    }
}
