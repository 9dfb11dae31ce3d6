using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

public sealed class LifecycleTests : IDisposable
{
    readonly TestHost host = new(actors => actors
        .AddKeyedActor<BadConstructor>().AddKeyedActor<BadStart>().AddKeyedActor<Quitter>()
        .Services.AddSingleton(Waiting.Signal()));

    sealed class Hooked(Journal<string> journal) : Puppet(journal)
    {
        protected override async ValueTask OnStartAsync()
        {
            await Task.Yield();
            Journal.Add("start");
        }

        protected override async ValueTask OnStopAsync(ActorError reason)
        {
            await Task.Yield();
            Journal.Add($"stop {reason.Code}");
        }
    }

    sealed class BadConstructor : Puppet
    {
        public BadConstructor(Journal<string> journal)
            : base(journal)
        {
            journal.Add($"attempt at {Key}");
            Self.Send(new Note("must not start it again"));
            throw new InvalidOperationException("no database");
        }
    }

    sealed class BadStart(Journal<string> journal, TaskCompletionSource gate) : Puppet(journal)
    {
        protected override async ValueTask OnStartAsync()
        {
            Journal.Add("attempt");
            await gate.Task;
            throw new InvalidOperationException("no database");
        }

        protected override ValueTask OnStopAsync(ActorError reason) => throw new InvalidOperationException("never");
    }

    sealed class Quitter(Journal<string> journal) : Puppet(journal)
    {
        protected override ValueTask OnStartAsync()
        {
            Journal.Add("attempt");
            Stop();
            return default;
        }
    }

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Hooks_run_around_the_messages_of_each_instance()
    {
        var actor = host.System.Spawn<Hooked>().As<Puppet>();

        actor.Send(new Note("one"));
        await actor.Crash();
        actor.Send(new Note("two"));
        actor.StopAfterQueued();

        await host.Journal.Expect("start", "one", "stop RuntimeError", "start", "two", "stop UserShutdown");
        await actor.WaitForExitAsync().Soon();
        Assert.Equal(0, host.System.ActorCount);
    }

    [Fact]
    public async Task A_constructor_that_throws_fails_the_request_and_does_not_spin()
    {
        var actors = host.Get<KeyedActors<BadConstructor>>();

        var error = await actors["a"].RequestAsync(new Increment()).FailsWith(SystemError.RuntimeError);
        await actors["a"].WaitForExitAsync().Soon();

        Assert.Equal("no database", error.Cause.Message);
        Assert.Equal(["attempt at a"], host.Journal.Rest());
        Assert.Equal(0, actors.ActiveCount);
    }

    [Fact]
    public async Task A_start_hook_that_throws_fails_all_waiting_requests_in_one_attempt()
    {
        var actor = host.Get<KeyedActors<BadStart>>()["a"].As<Puppet>();
        var waiting = Enumerable.Range(0, 10).Select(_ => actor.Increment()).ToList();

        host.Get<TaskCompletionSource>().SetResult();

        await Task.WhenAll(waiting.Select(request => request.FailsWith(SystemError.RuntimeError)));
        await actor.WaitForExitAsync().Soon();
        Assert.Equal(["attempt"], host.Journal.Rest());
        Assert.Single(host.Logs, log => log.Exception is not null);
    }

    [Fact]
    public async Task A_spawned_actor_that_cannot_start_ends_and_its_requests_say_why()
    {
        var actor = host.System.Spawn<SupervisedPuppet>();

        var error = await actor.RequestAsync(new Increment()).FailsWith(SystemError.ReceiverDown);

        Assert.Contains(nameof(Supervision), error.Cause.Message);
    }

    [Fact]
    public async Task A_stop_hook_that_throws_is_logged_and_the_actor_still_ends()
    {
        var puppet = host.Puppet();
        await puppet.Do(self => { self.WhenStopping = _ => throw new InvalidOperationException(); });

        puppet.Stop();

        Assert.Equal(ExitReason.UserShutdown, (await puppet.WaitForExitAsync().Soon()).Code);
        Assert.Equal("Puppet failed while stopping.", Assert.Single(host.Logs).Message);
    }

    [Fact]
    public async Task Stop_overtakes_waiting_messages_but_lets_the_running_handler_finish()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold(then: self => self.Journal.Add($"{self.StoppingToken.IsCancellationRequested}"));
        var queued = puppet.Increment();

        puppet.Stop();
        gate.SetResult();

        await queued.FailsWith(SystemError.ReceiverDown);
        await host.Journal.Expect("False");
    }

    [Fact]
    public async Task Kill_cancels_the_token_of_a_handler_that_is_awaiting()
    {
        var puppet = host.Puppet();
        var running = puppet.Do(self =>
        {
            self.Journal.Add("awaiting");
            return Task.Delay(Timeout.Infinite, self.StoppingToken);
        });
        await host.Journal.Expect("awaiting");

        puppet.Stop(ExitReason.Kill);

        await running.FailsWith(SystemError.ReceiverDown);
        Assert.Equal(ExitReason.Kill, (await puppet.WaitForExitAsync().Soon()).Code);
        Assert.Empty(host.Logs);
    }

    [Fact]
    public async Task Children_end_before_their_parent_stops_or_restarts()
    {
        var parent = host.Puppet();
        await parent.Do(async self =>
        {
            self.WhenStopping = _ => Task.Run(() => host.Journal.Add("parent"));
            await self.Spawn<Hooked>().As<Puppet>().CatchUp();
        });

        await parent.Crash();

        await host.Journal.Expect("start", "stop ParentStopped", "parent");
    }

    [Fact]
    public async Task A_keyed_actor_that_stops_as_it_starts_fails_the_request_and_does_not_spin()
    {
        var actors = host.Get<KeyedActors<Quitter>>();

        await actors["a"].RequestAsync(new Increment()).FailsWith(SystemError.ReceiverDown);
        await actors["a"].WaitForExitAsync().Soon();

        Assert.Equal(["attempt"], host.Journal.Rest());
    }

    [Fact]
    public async Task Kill_reaches_the_handlers_of_children()
    {
        var parent = host.Puppet();
        var child = await parent.Get(self => self.Spawn<Puppet>());
        child.Send(new Act(self =>
        {
            self.Journal.Add("awaiting");
            return Task.Delay(Timeout.Infinite, self.StoppingToken);
        }));
        await host.Journal.Expect("awaiting");

        parent.Stop(ExitReason.Kill);

        await parent.WaitForExitAsync().Soon();
        Assert.Equal(ExitReason.Kill, (await child.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task Stopping_after_the_queued_messages_lets_children_finish_theirs()
    {
        var parent = host.Puppet();
        var child = await parent.Get(self => self.Spawn<Puppet>());
        var (gate, stopping) = (await child.Hold(), await parent.Get(self => self.StoppingToken));
        var queued = child.Increment();

        parent.StopAfterQueued();
        await Task.WhenAny(Task.Delay(Timeout.Infinite, stopping)).Soon();
        await parent.Increment().FailsWith(SystemError.ReceiverDown);
        gate.SetResult();

        Assert.Equal(1, await queued);
    }

    [Fact]
    public async Task A_stop_hook_can_await_the_interleaved_work_that_it_cancels()
    {
        var (puppet, done) = (host.Puppet(), Waiting.Signal());
        await puppet.Do(self =>
        {
            self.WhenStopping = _ => done.Task;
            self.Interleave(async () =>
            {
                await Task.WhenAny(Task.Delay(Timeout.Infinite, self.StoppingToken));
                await Task.Yield();
                done.SetResult();
            });
        });

        await puppet.Crash();

        Assert.Equal(1, await puppet.Increment());
    }
}
