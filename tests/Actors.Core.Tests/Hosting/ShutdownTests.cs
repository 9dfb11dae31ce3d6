namespace Actors.Tests;

public sealed class ShutdownTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddActor<Puppet>().AddActor<Second>().AddKeyedActor<Keyed>());

    sealed class Second(Journal<string> journal) : Puppet(journal);

    sealed class Keyed(Journal<string> journal) : Puppet(journal);

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Mailboxes_drain_even_through_chains_of_actors_while_outsiders_are_refused()
    {
        var chain = Enumerable.Range(0, 20).Select(_ => host.Puppet()).ToArray();
        var gate = await chain[^1].Hold();
        chain[^1].Send(Pass(chain.Length - 1));

        var shutdown = host.System.ShutdownAsync();
        await chain[0].Increment().FailsWith(SystemError.ShuttingDown);
        gate.SetResult();
        await shutdown.Soon();

        Assert.Equal(["arrived"], host.Journal.Rest());
        Assert.Equal((0, 0), (host.System.ActorCount, host.System.DeadLetters.Count));
        Assert.Equal(SystemError.ShuttingDown, Assert.Throws<ActorException>(() => host.Puppet()).Error.Code);

        Act Pass(int at) => new(async _ =>
        {
            await Task.Yield();
            chain[Math.Max(at - 1, 0)].Send(at == 0 ? new Note("arrived") : Pass(at - 1));
        });
    }

    [Fact]
    public async Task Children_stop_first_then_spawned_keyed_and_registered_actors_which_stop_hooks_can_use()
    {
        await host.Host.StartAsync();
        var (first, parent) = (host.Get<ActorRef<Puppet>>(), host.Puppet());
        await first.Do(self => { self.WhenStopping = why => Task.Run(() => host.Journal.Add($"first {why.Code}")); });
        await SayGoodbye(host.Get<KeyedActors<Keyed>>()["a"].As<Puppet>(), "keyed");
        await SayGoodbye(host.Get<ActorRef<Second>>().As<Puppet>(), "second");
        await SayGoodbye(await parent.Get(self => self.Spawn<Puppet>()), "child");
        await SayGoodbye(parent, "parent");

        await host.Host.StopAsync().Soon();

        Assert.Equal(["child", "parent", "keyed", "second", "first SystemShutdown"], host.Journal.Rest());

        Task SayGoodbye(ActorRef<Puppet> puppet, string name) =>
            puppet.Do(self => { self.WhenStopping = _ => first.Do(other => other.Journal.Add(name)); });
    }

    [Fact]
    public async Task Long_polls_end_at_once_while_requests_that_are_being_worked_on_finish()
    {
        var (puppet, gate) = (host.Puppet(), Waiting.Signal());
        var working = puppet.RequestAsync(new Later((self, promise) => self.Interleave(async () =>
        {
            await gate.Task;
            promise.Deliver(7);
        }))).Soon();
        var (parked, _) = await puppet.Park();
        var held = await puppet.Hold();
        var parkedLater = puppet.RequestAsync(new Later((_, _) => { })).AsTask();

        await ((Microsoft.Extensions.Hosting.IHostedLifecycleService)host.System).StoppingAsync(default);
        held.SetResult();

        Assert.True(host.System.Stopping.IsCancellationRequested);
        await parked.FailsWith(SystemError.ShuttingDown);
        await parkedLater.FailsWith(SystemError.ShuttingDown);
        gate.SetResult();
        Assert.Equal(7, await working);
    }

    [Fact]
    public async Task When_time_runs_out_the_remaining_actors_are_killed_and_their_requests_fail()
    {
        var puppet = host.Puppet();
        await puppet.Hold();
        var queued = puppet.Increment();
        using var timeout = new CancellationTokenSource();
        var shutdown = host.System.ShutdownAsync(timeout.Token);

        timeout.Cancel();

        await shutdown.Soon();
        await queued.FailsWith(SystemError.ShuttingDown);
        Assert.Contains(host.Logs, log => log.Message.Contains("ran out of time"));
    }

    [Fact]
    public async Task An_actor_that_never_rests_does_not_hold_up_shutdown()
    {
        var restless = host.System.Spawn(self => new Behavior().On((int n) => self.Self.Send(n + 1)));
        restless.Send(0);

        await host.System.ShutdownAsync().Soon();

        Assert.Equal(ExitReason.SystemShutdown, (await restless.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task Shutdown_waits_for_a_request_that_interleaved_work_is_answering()
    {
        var puppet = host.Puppet();
        var working = puppet.RequestAsync(new Later((self, promise) => self.Interleave(async () =>
        {
            // Far longer than the rest of the shutdown takes, and invisible in the mailbox.
            await Task.Run(async () =>
            {
                for (var i = 0; i < 100_000; i++)
                {
                    await Task.Yield();
                }
            });
            promise.Deliver(7);
        }))).Soon();

        await host.System.ShutdownAsync().Soon();

        Assert.Equal(7, await working);
    }
}
