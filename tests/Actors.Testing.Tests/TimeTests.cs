using Microsoft.Extensions.DependencyInjection;

namespace Actors.Testing.Tests;

public sealed class TimeTests : KitTest
{
    static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    static readonly TimeSpan Instant = TimeSpan.FromMilliseconds(1);

    int Now => Test.ActorSystem.Time.GetUtcNow().Second;

    [Fact]
    public void A_delayed_message_waits_for_its_time_and_then_for_a_dispatch()
    {
        Recorder().SendAfter(Second, "due");

        Test.Advance(Second - Instant);
        Test.Disallow<string>();
        Test.Advance(Instant);

        Assert.Empty(Seen);
        Assert.Equal("due", Test.Expect<string>());
    }

    [Fact]
    public void One_advance_runs_each_timer_at_its_own_time()
    {
        Spawn(_ => new Behavior().OnIdle(Second * 2, () => Seen.Add(Now), repeat: true));

        Test.Advance(Second * 7);

        Assert.Equal([2, 4, 6], Seen);
        Assert.Equal(7, Now);
    }

    [Fact]
    public void A_request_times_out_at_its_deadline()
    {
        var asking = Spawn(_ => new Behavior().SkipUnmatched()).TryRequestAsync(new Ask()).AsTask();
        Test.DispatchAll();

        Test.Advance((Second * 30) - Instant);
        Assert.False(asking.IsCompleted);
        Test.Advance(Instant);

        Test.Run(async () => Assert.Equal(SystemError.RequestTimeout, (await asking).Error.Code));
    }

    [Fact]
    public void A_back_off_holds_the_mail_until_it_is_over()
    {
        var actor = Test.ActorSystem.Spawn(
            _ => new Behavior().On((int _) => Assert.Fail("planted")).On((string _) => { }),
            Supervision.Restart with { Backoff = Second });
        actor.Send(1);
        actor.Send("after");
        Test.Expect<int>();

        Assert.False(Test.Allow<string>());
        Test.Advance(Second);
        Assert.True(Test.Allow<string>());

        actor.Send(1);
        Test.Expect<int>();
        actor.Stop();
        Test.DispatchAll();
        Assert.Equal(0, Test.ActorSystem.ActorCount);
    }

    [Fact]
    public void An_idle_key_is_passivated()
    {
        using var test = new TestSystem(actors => actors.AddKeyedActor<Doubler>(keyed => keyed.IdleTimeout = Second));
        var doublers = test.Services.GetRequiredService<KeyedActors<Doubler>>();
        test.Inject(new Ask(), doublers["a"]);
        test.Expect<Ask>(to: doublers["a"]);

        test.Advance(Second);
        Assert.Equal(1, doublers.ActiveCount);
        test.Advance(Second / 4);
        Assert.Equal(0, doublers.ActiveCount);
    }

    [Fact]
    public void Time_does_not_go_back() => Assert.Throws<ArgumentOutOfRangeException>(() => Test.Advance(-Instant));
}
