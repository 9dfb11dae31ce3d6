using Microsoft.Extensions.DependencyInjection;

namespace Actors.Testing.Tests;

public sealed class DispatchTests : KitTest
{
    [Fact]
    public void Nothing_is_handled_until_it_is_dispatched()
    {
        var (first, second) = (Recorder(), Recorder());
        first.Send(1);
        first.Send(2);
        second.Send(3);

        Assert.Equal((3, 2), (Test.CountMail(), Test.CountMail(first)));
        Assert.Empty(Seen);
        Assert.True(Test.DispatchOne());
        Assert.Equal([1], Seen);
        Assert.Equal(2, Test.DispatchAll());
        Assert.False(Test.DispatchOne());
    }

    [Fact]
    public void Even_a_detached_actor_runs_on_the_calling_thread_without_its_ambient_state()
    {
        var ambient = new AsyncLocal<string> { Value = "the test's" };
        var context = SynchronizationContext.Current;
        Test.ActorSystem.Spawn(
            _ => new Behavior().On(async (int _) =>
            {
                await Task.Yield();
                Seen.AddRange([Environment.CurrentManagedThreadId, ambient.Value]);
            }),
            detached: true).Send(1);

        Test.DispatchOne();

        Assert.Equal([Environment.CurrentManagedThreadId, null], Seen);
        Assert.Equal(("the test's", context), (ambient.Value, SynchronizationContext.Current));
    }

    [Fact]
    public void An_urgent_message_is_next_and_counts_once()
    {
        var actor = Recorder();
        actor.Send(1);
        actor.Send(new Alarm());

        Assert.Equal(2, Test.CountMail());
        Test.Disallow<int>();
        Test.Expect<Alarm>();
        Assert.Equal(1, Test.DispatchAll());
    }

    [Fact]
    public async Task Withdrawn_messages_and_queued_stops_are_not_mail()
    {
        var actor = Recorder();
        using var asker = new CancellationTokenSource();
        var withdrawn = actor.RequestAsync("withdrawn", asker.Token).AsTask();
        actor.Send(1);
        actor.SendAfter(TimeSpan.Zero, "cancelled").Dispose();
        actor.Send(2);
        actor.StopAfterQueued();
        asker.Cancel();

        Assert.Equal(2, Test.CountMail());
        Assert.Equal([1, 2], [Test.Expect<object>(), Test.Expect<object>()]);
        Assert.Equal(0, Test.ActorSystem.ActorCount);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => withdrawn);
    }

    [Fact]
    public void Interleaved_work_goes_on_without_being_mail()
    {
        Spawn(self => new Behavior().On((int n) => self.Interleave(async () =>
        {
            await Task.Yield();
            Seen.Add(n);
        }))).Send(1);

        Assert.Equal(1, Test.DispatchAll());
        Assert.Equal([1], Seen);
    }

    [Fact]
    public void A_monitor_notice_is_mail_from_the_actor_that_ended()
    {
        var watched = Recorder();
        var watcher = Spawn(self =>
        {
            self.Monitor(watched);
            return new Behavior().On((Down _) => { });
        });
        watched.Stop();

        Assert.Equal(ExitReason.UserShutdown, Test.Expect<Down>(from: watched, to: watcher).Reason.Code);
    }

    [Fact]
    public void Run_dispatches_while_its_code_awaits()
    {
        ActorRef<Doubler>[] all = [Test.ActorSystem.Spawn<Doubler>(), Test.ActorSystem.Spawn<Doubler>()];
        using var token = new CancellationTokenSource();

        Test.Run(async () =>
        {
            Seen.Add((await all.RequestAllAsync(new Ask(2))).Sum());
            Array.ForEach(all, actor => actor.Stop());
            await Task.WhenAll(all.Select(actor => actor.WaitForExitAsync(token.Token)));
            Seen.Add(Environment.CurrentManagedThreadId);
        });

        Assert.Equal([8, Environment.CurrentManagedThreadId], Seen);
    }

    [Fact]
    public void Run_throws_what_its_code_throws() => Assert.Throws<FormatException>(() => Test.Run(async () =>
    {
        await Task.Yield();
        throw new FormatException();
    }));

    [Fact]
    public void Run_fails_rather_than_wait_for_ever()
    {
        var actor = Spawn(_ => new Behavior().SkipUnmatched());

        var report = Fails(() => Test.Run(async () => await actor.RequestAsync(1)));

        Assert.Contains("no actor is working on", report);
        Assert.Contains("1 to LambdaActor (stashed or skipped)", report);
    }

    [Fact]
    public void Actors_that_never_rest_fail_the_test()
    {
        Spawn(self => new Behavior().On((string again) => self.Self.Send(again))).Send("again");

        Assert.Contains("still busy after a million steps", Fails(() => Test.DispatchAll()));
    }

    [Fact]
    public void A_handler_cannot_drive_the_system()
    {
        Spawn(_ => new Behavior().On((int _) => Seen.Add(Record.Exception(() => Test.DispatchAll())))).Send(1);

        Test.DispatchAll();

        Assert.IsType<InvalidOperationException>(Assert.Single(Seen));
    }

    [Fact]
    public void Registered_actors_start_with_the_system_and_stop_with_it()
    {
        var test = new TestSystem(actors => actors.AddActor<Diarist>().Services.AddSingleton(Seen));
        test.DispatchAll();
        Assert.Equal(["started"], Seen);

        test.Dispose();

        Assert.Equal(["started", ExitReason.Kill], Seen);
        Assert.Throws<ObjectDisposedException>(() => test.DispatchAll());
    }

    sealed class Diarist(List<object> diary) : Actor
    {
        protected override Behavior Receive()
        {
            diary.Add("started");
            return new();
        }

        protected override ValueTask OnStopAsync(ActorError reason)
        {
            diary.Add(reason.Code);
            return default;
        }
    }
}
