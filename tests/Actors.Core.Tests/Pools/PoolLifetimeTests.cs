using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

public sealed class PoolLifetimeTests : IDisposable
{
    static readonly PoolOptions Two = new() { Size = 2 };

    readonly TestHost host = new(actors => actors.AddPool<Worker>(Two));

    sealed class Worker(Journal<string> journal) : Puppet(journal)
    {
        protected override ValueTask OnStopAsync(ActorError reason)
        {
            Journal.Add($"{reason.Code}");
            return default;
        }
    }

    public static TheoryData<string> Origins => ["spawned", "child", "registered"];

    public void Dispose() => host.Dispose();

    [Theory]
    [MemberData(nameof(Origins))]
    public async Task A_worker_that_fails_stops_or_is_killed_is_replaced(string origin)
    {
        var pool = await Pool(origin);
        var worker = await pool.Get(self => self.Self.As<Puppet>());
        Func<Task>[] ends = [worker.Crash, () => worker.Do(self => self.Stop()), () => worker.End(ExitReason.Kill)];

        foreach (var end in ends)
        {
            await worker.Increment();
            await end();
            Assert.Contains(1, await Task.WhenAll(pool.Increment(), pool.Increment()));
        }

        Assert.Equal(["RuntimeError", "Normal", "Kill"], host.Journal.Rest());
    }

    [Fact]
    public async Task The_mail_of_a_worker_that_escalates_goes_to_its_replacement()
    {
        var pool = host.System.SpawnPool<SupervisedPuppet>(new() { Size = 1 }, Supervision.Escalate).As<Puppet>();
        await pool.Increment();
        var gate = await pool.Hold(then: _ => throw new IOException());
        var queued = pool.Increment();

        gate.SetResult();

        Assert.Equal(1, await queued);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_worker_that_escalates_before_its_pool_starts_does_not_end_it(bool child) => TestSystem.Explore(
        async test =>
        {
            PoolOptions one = new() { Size = 1 };
            var pool = child
                ? await test.ActorSystem.Spawn<Puppet>()
                    .Get(self => Crash(self.SpawnPool<SupervisedPuppet>(one, Supervision.Escalate).As<Puppet>()))
                : Crash(test.ActorSystem.SpawnPool<SupervisedPuppet>(one, Supervision.Escalate).As<Puppet>());

            Assert.Equal(1, await pool.Increment());
            Assert.Equal(2, await pool.Increment());

            static ActorRef<Puppet> Crash(ActorRef<Puppet> pool)
            {
                pool.Send(new Act(_ => throw new IOException()));
                return pool;
            }
        },
        actors => actors.Services.AddSingleton(host.Journal));

    [Fact]
    public void A_worker_that_ends_before_its_pool_starts_is_not_replaced_without_a_message() => TestSystem.Explore(
        async test =>
        {
            Journal<string> journal = new();
            var pool = test.ActorSystem.SpawnPool<Worker>(new() { Size = 1 }, journal).As<Puppet>();
            pool.Send(new Act(self =>
            {
                self.Stop();
                return Task.CompletedTask;
            }));
            test.DispatchAll();

            await pool.End();

            Assert.Equal(["Normal"], journal.Rest());
        });

    [Theory]
    [MemberData(nameof(Origins))]
    public async Task A_pool_ends_after_its_workers_and_is_monitored_as_one_actor(string origin)
    {
        var pool = await Pool(origin);
        await host.System.Spawn<Onlooker>().As<Puppet>().Do(self => self.Monitor(pool));

        pool.Stop();

        await host.Journal.Expect("ParentStopped", "ParentStopped", "Worker pool down: UserShutdown");
    }

    [Theory]
    [MemberData(nameof(Origins))]
    public async Task StopAfterQueued_lets_every_worker_finish_its_mail(string origin)
    {
        var pool = await Pool(origin);
        TaskCompletionSource[] gates = [await pool.Hold(), await pool.Hold()];
        var queued = Task.WhenAll(pool.Increment(), pool.Increment(), pool.Increment(), pool.Increment());

        pool.StopAfterQueued();
        Array.ForEach(gates, gate => gate.SetResult());

        Assert.Equal(new[] { 1, 1, 2, 2 }, await queued);
        Assert.Equal(ExitReason.UserShutdown, await pool.Ended());
    }

    [Theory]
    [MemberData(nameof(Origins))]
    public async Task Kill_cancels_the_handlers_of_the_workers(string origin)
    {
        var pool = await Pool(origin);
        var waiting = pool.Do(AwaitKill);
        await host.Journal.Expect("waiting");

        Assert.Equal(ExitReason.Kill, await pool.End(ExitReason.Kill));

        await waiting.FailsWith(SystemError.ReceiverDown);
    }

    [Theory]
    [MemberData(nameof(Origins))]
    public async Task Shutdown_drains_and_stops_every_worker(string origin)
    {
        var pool = await Pool(origin);
        var gate = await pool.Hold();
        var queued = Task.WhenAll(pool.Increment(), pool.Increment());

        var shutdown = host.System.ShutdownAsync(TestContext.Current.CancellationToken);
        gate.SetResult();
        await shutdown.Soon();

        Assert.Equal(new[] { 1, 1 }, await queued);
        Assert.Equal(["ParentStopped", "ParentStopped"], host.Journal.Rest());
    }

    [Fact]
    public async Task A_spawned_pool_that_has_stopped_fails_its_queue_its_waiting_senders_and_later_requests()
    {
        using var tight = new TestHost(options: options => options.MailboxLimit = 1);
        var pool = tight.System.SpawnPool<Puppet>(new() { Size = 1 });
        var gate = await pool.Hold();
        var queued = pool.Increment();
        var sending = pool.SendAsync(new Note("late"), TestContext.Current.CancellationToken).Soon();

        pool.Stop(ExitReason.Kill);

        await queued.FailsWith(SystemError.ReceiverDown);
        await sending.FailsWith(SystemError.ReceiverDown);
        gate.SetResult();
        await pool.Ended();
        await pool.Increment().FailsWith(SystemError.ReceiverDown);
    }

    [Fact]
    public async Task A_child_pool_ends_with_its_parent()
    {
        var parent = host.Puppet();
        var pool = await parent.Get(self => self.SpawnPool<Puppet>(Two));

        await parent.End();

        Assert.Equal(ExitReason.ParentStopped, await pool.Ended());
        await pool.Increment().FailsWith(SystemError.ReceiverDown);
    }

    [Fact]
    public async Task A_registered_pool_comes_back_for_the_mail_that_a_stop_overtook_and_still_shuts_down_in_order()
    {
        var pool = await Pool("registered");
        pool.Send(new Act(AwaitKill));
        pool.Send(new Act(AwaitKill));
        var queued = Task.WhenAll(pool.Increment(), pool.Increment());
        var end = pool.WaitForExitAsync();
        await host.Journal.Expect("waiting", "waiting");

        pool.Stop(ExitReason.Kill);

        Assert.Equal(ExitReason.Kill, (await end.Soon()).Code);
        Assert.Equal(new[] { 1, 1 }, await queued);
        await host.System.ShutdownAsync(TestContext.Current.CancellationToken).Soon();
        Assert.Equal(["Kill", "Kill", "ParentStopped", "ParentStopped"], host.Journal.Rest());
    }

    static Task AwaitKill(Puppet self)
    {
        self.Journal.Add("waiting");
        return Task.Delay(Timeout.Infinite, self.StoppingToken);
    }

    /// <summary>A pool of two workers, both of which are running.</summary>
    async Task<ActorRef<Puppet>> Pool(string origin)
    {
        var pool = (origin switch
        {
            "spawned" => host.System.SpawnPool<Worker>(Two),
            "child" => await host.Puppet().Get(self => self.SpawnPool<Worker>(Two)),
            _ => host.Get<ActorRef<Worker>>(),
        }).As<Puppet>();
        await Task.WhenAll(pool.CatchUp(), pool.CatchUp());
        return pool;
    }
}
