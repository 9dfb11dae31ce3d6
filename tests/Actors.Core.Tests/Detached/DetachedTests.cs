using Actors.Extensibility;

namespace Actors.Tests;

public sealed class DetachedTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddActor<Blocker>());

    [Detached]
    sealed class Blocker(Journal<string> journal) : Puppet(journal);

    ActorRef<Puppet> Registered => host.Get<ActorRef<Blocker>>().As<Puppet>();

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Handlers_awaits_and_restarts_stay_on_one_thread_that_is_not_the_pools()
    {
        var actor = Spawn();
        var own = await actor.Get(_ => Thread.CurrentThread);

        await actor.Crash();
        await actor.Do(async _ =>
        {
            await Task.Run(() => { });
            await Task.Yield();
            Assert.Same(own, Thread.CurrentThread);
            Assert.False(own.IsThreadPoolThread);
        });
    }

    [Fact]
    public async Task Lambda_and_function_actors_can_be_detached_and_all_block_at_once()
    {
        using var barrier = new Barrier(3);
        string Meet() => $"{barrier.SignalAndWait(Waiting.Deadline)} {Thread.CurrentThread.IsThreadPoolThread}";
        var meeting = new Behavior().Answer((Query _) => Meet());
        ActorRef[] actors =
        [
            host.System.Spawn(_ => meeting, detached: true),
            host.System.Spawn(inbox => inbox.ReceiveAsync(meeting), detached: true),
            await host.Puppet().Get(self => self.Spawn(_ => meeting, detached: true)),
        ];

        Assert.All(await actors.RequestAllAsync(new Query()).Soon(), reply => Assert.Equal("True False", reply));
    }

    [Fact]
    public async Task The_thread_ends_with_the_actor_and_a_revived_actor_has_one_again()
    {
        var first = await Registered.Get(_ => Thread.CurrentThread);

        Registered.Stop();

        Assert.True(first.Join(Waiting.Deadline));
        Assert.False(await Registered.Get(_ => Thread.CurrentThread.IsThreadPoolThread));
    }

    [Fact]
    public async Task A_kill_cancels_a_blocked_handler_and_no_waiting_message_runs()
    {
        for (var round = 0; round < 200; round++)
        {
            var actor = Spawn();
            var blocked = await Block(actor);
            var waiting = actor.Increment();

            actor.Stop(ExitReason.Kill);

            await blocked.FailsWith(SystemError.ReceiverDown);
            await waiting.FailsWith(SystemError.ReceiverDown);
        }
    }

    [Fact]
    public async Task A_kill_does_not_cancel_the_next_instance()
    {
        for (var round = 0; round < 200; round++)
        {
            var blocked = await Block(Registered);
            var next = Registered.Get(self => self.StoppingToken);

            Registered.Stop(ExitReason.Kill);

            await blocked.FailsWith(SystemError.ReceiverDown);
            Assert.False((await next).IsCancellationRequested);
        }
    }

    [Fact]
    public async Task Neither_a_callers_thread_nor_its_ambient_state_reaches_it()
    {
        var ambient = new AsyncLocal<string> { Value = "caller" };
        var actor = host.System.Spawn(
            _ => new Behavior().Answer((Query _) => $"{Thread.CurrentThread.IsThreadPoolThread}{ambient.Value}"),
            detached: true);
        await actor.Ask();

        var reply = Task.Run(() => ActorGateway.For(actor).RequestAsync(null, new Query(), true, null, default).Soon());

        Assert.Equal("False", (await reply).Value);
    }

    ActorRef<Puppet> Spawn() => host.System.Spawn<Blocker>().As<Puppet>();

    async Task<Task> Block(ActorRef<Puppet> actor)
    {
        var blocked = actor.Do(self =>
        {
            host.Journal.Add("blocked");
            self.StoppingToken.WaitHandle.WaitOne(Waiting.Deadline);
            self.StoppingToken.ThrowIfCancellationRequested();
        });
        await host.Journal.Expect("blocked");
        return blocked;
    }
}
