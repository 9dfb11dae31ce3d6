using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

/// <summary>Rules, limits and hooks, and what a restart keeps.</summary>
public sealed class RestartTests : IDisposable
{
    readonly TestHost host = new(actors => actors.Services.AddScoped<Lease>());

    sealed class Lease(Journal<string> journal) : IDisposable
    {
        public void Dispose() => journal.Add("scope ends");
    }

    sealed class Narrator(Journal<string> journal, Lease lease) : Puppet(journal)
    {
        public Lease Lease => lease;

        protected override ValueTask OnStartAsync() => Tell("start");

        protected override ValueTask OnRestartingAsync(ActorError reason) => Tell($"restarting {reason.Cause.Message}");

        protected override ValueTask OnStopAsync(ActorError reason) => Tell($"stop {reason.Code}");

        protected override ValueTask OnRestartedAsync(ActorError reason) => Tell($"restarted {reason.Cause.Message}");

        async ValueTask Tell(string text)
        {
            await Task.Yield();
            Journal.Add(text);
        }
    }

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_restart_runs_its_hooks_in_order_and_makes_a_new_instance_and_scope_behind_the_same_handle()
    {
        var puppet = host.System.Spawn<Narrator>().As<Puppet>();
        var old = await puppet.Get(self => (Narrator)self);
        (await puppet.Get(self => self.Spawn<Puppet>())).OnExit(_ => host.Journal.Add("child ends"));

        await puppet.Crash();
        puppet.Send(new Note("message"));

        await host.Journal.Expect(
            "start", "restarting boom", "child ends", "stop RuntimeError", "scope ends",
            "start", "restarted boom", "message");
        var fresh = await puppet.Get(self => (Narrator)self);
        Assert.NotSame(old.Lease, fresh.Lease);
        Assert.Equal(old.Self, fresh.Self);
    }

    [Fact]
    public async Task A_restart_gives_the_stash_to_the_new_instance_ahead_of_the_mailbox()
    {
        var instances = 0;
        var actor = host.System.Spawn(self => ++instances > 1
            ? new Behavior().On((string text) => host.Journal.Add(text))
            : new Behavior().On((string _) => self.Stash()).On((int _) => Task.FromException(new IOException())));

        var request = actor.RequestAsync("first", TestContext.Current.CancellationToken).Soon();
        actor.Send("second");
        actor.Send(0);
        actor.Send("third");

        await host.Journal.Expect("first", "second", "third");
        await request;
    }

    [Fact]
    public async Task A_message_that_is_stashed_again_during_replay_does_not_loop()
    {
        var actor = host.System.Spawn(self => new Behavior()
            .On((string text) =>
            {
                host.Journal.Add(text);
                self.Stash();
                if (text == "eager")
                {
                    self.UnstashAll();
                }
            })
            .On((int _) => Task.FromException(new IOException()))
            .On((bool _) => host.Journal.Add("end")));

        Array.ForEach<object>(["patient", 0, "eager", true], actor.Send);

        await host.Journal.Expect("patient", "patient", "eager", "patient", "eager", "end");
    }

    [Fact]
    public async Task The_first_rule_that_matches_the_exception_or_a_base_class_decides()
    {
        var puppet = host.Puppet(Supervision.Stop
            .When<ArgumentException>(Supervision.Resume)
            .When<ArgumentNullException>(Supervision.Stop)
            .When<IOException>(Supervision.Restart));
        await puppet.Increment();

        await puppet.Throw<ArgumentNullException>();
        Assert.Equal(2, await puppet.Increment());
        await puppet.Throw<FileNotFoundException>();
        Assert.Equal(1, await puppet.Increment());
        await puppet.Throw<FormatException>();
        Assert.Equal(SystemError.RuntimeError, await puppet.Ended());
    }

    [Fact]
    public async Task One_failure_over_the_limit_is_a_stop_but_restarts_outside_the_window_do_not_count()
    {
        var puppet = host.Puppet(Supervision.Restart with { MaxRestarts = 2, Window = TimeSpan.FromSeconds(10) });
        await puppet.Crash();
        host.Clock.Advance(TimeSpan.FromSeconds(9));
        await puppet.Crash();
        host.Clock.Advance(TimeSpan.FromSeconds(1));

        await puppet.Crash();
        Assert.Equal(1, await puppet.Increment());
        await puppet.Crash();

        Assert.Equal(SystemError.RuntimeError, await puppet.Ended());
    }

    [Fact]
    public async Task Each_rule_counts_its_own_restarts()
    {
        var once = Supervision.Restart with { MaxRestarts = 1 };
        var puppet = host.Puppet(once.When<IOException>(once));

        await puppet.Throw<FormatException>();
        await puppet.Throw<IOException>();
        Assert.Equal(1, await puppet.Increment());
        await puppet.Throw<IOException>();

        Assert.Equal(SystemError.RuntimeError, await puppet.Ended());
    }

    [Fact]
    public async Task A_stop_beats_a_restart()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold(then: _ => throw new InvalidOperationException());

        puppet.Stop();
        gate.SetResult();

        Assert.Equal(ExitReason.UserShutdown, await puppet.Ended());
    }

    [Fact]
    public void A_setting_out_of_range_is_refused_by_name()
    {
        var negative = TimeSpan.FromSeconds(-1);
        var restart = Supervision.Restart;

        Assert.Throws<ArgumentOutOfRangeException>("MaxRestarts", () => restart with { MaxRestarts = -1 });
        Assert.Throws<ArgumentOutOfRangeException>("Window", () => restart with { Window = negative });
        Assert.Throws<ArgumentOutOfRangeException>("Backoff", () => restart with { Backoff = negative });
        Assert.Throws<ArgumentOutOfRangeException>("MaxBackoff", () => restart with { MaxBackoff = TimeSpan.MaxValue });
    }
}
