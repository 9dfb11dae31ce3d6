using Microsoft.Extensions.Logging;

namespace Actors.Tests;

public sealed class FunctionActorTests : IDisposable
{
    readonly TestHost host = new();

    public enum Moment
    {
        Receiving,
        InAHandler,
        BetweenReceives,
    }

    Behavior Texts => new Behavior().On<string>(host.Journal.Add);

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task It_receives_in_its_own_order_and_ends_when_it_returns()
    {
        var actor = host.System.Spawn(async inbox =>
        {
            var name = "";
            await inbox.ReceiveAsync(new Behavior().On((string text) => name = text));
            await inbox.ReceiveAsync(new Behavior().Answer((Query query) => query.Text + name));
        });

        var (reply, extra) = (actor.Ask("hello "), actor.Ask());
        actor.Send("ann");

        Assert.Equal("hello ann", await reply);
        await extra.FailsWith(SystemError.ReceiverDown);
        Assert.Equal(ExitReason.Normal, (await actor.WaitForExitAsync().Soon()).Code);
    }

    [Theory]
    [InlineData(Moment.Receiving, ExitReason.UserShutdown)]
    [InlineData(Moment.Receiving, ExitReason.Kill)]
    [InlineData(Moment.InAHandler, ExitReason.Kill)]
    [InlineData(Moment.BetweenReceives, ExitReason.UserShutdown)]
    [InlineData(Moment.BetweenReceives, ExitReason.Kill)]
    public async Task A_stop_unwinds_the_function_before_the_actor_ends(Moment moment, ExitReason reason)
    {
        var actor = host.System.Spawn(async inbox =>
        {
            try
            {
                await (moment switch
                {
                    Moment.Receiving => Reached(inbox.ReceiveAsync(new())),
                    Moment.InAHandler => inbox.ReceiveAsync(new Behavior().On((string _) => Reached(Forever(inbox)))),
                    _ => Reached(Forever(inbox)),
                });
            }
            finally
            {
                await Task.Yield();
                host.Journal.Add("unwound");
            }
        });
        var request = actor.Tell("a");
        await host.Journal.Expect("reached");

        actor.Stop(reason);

        Assert.Equal(reason, (await actor.WaitForExitAsync().Soon()).Code);
        Assert.Equal(["unwound"], host.Journal.Rest());
        await request.FailsWith(SystemError.ReceiverDown);
        Assert.DoesNotContain(host.Logs, log => log.Level == LogLevel.Error);
    }

    [Fact]
    public async Task A_stop_that_races_with_the_start_and_the_receives_always_ends_it()
    {
        for (var round = 0; round < 500; round++)
        {
            var actor = host.System.Spawn(inbox => inbox.ReceiveWhileAsync(() => true, Texts));
            for (var message = 0; message < round % 4; message++)
            {
                await actor.Tell("a");
            }

            actor.Stop();

            Assert.Equal(ExitReason.UserShutdown, (await actor.WaitForExitAsync().Soon()).Code);
        }
    }

    [Fact]
    public async Task A_handler_that_stops_the_actor_ends_its_receive_and_the_next_is_cancelled()
    {
        var actor = host.System.Spawn(async inbox =>
        {
            await inbox.ReceiveAsync(new Behavior().On((string _) => inbox.Stop(TestError.Refused)));
            host.Journal.Add("received");
            await inbox.ReceiveAsync(Texts);
        });

        Array.ForEach(["stop", "never"], actor.Send);

        Assert.Equal(TestError.Refused, (await actor.WaitForExitAsync().Soon()).Code);
        Assert.Equal(["received"], host.Journal.Rest());
    }

    [Fact]
    public async Task By_default_an_exception_stops_it()
    {
        var actor = host.System.Spawn(_ => Task.FromException(new IOException()));

        Assert.IsType<IOException>((await actor.WaitForExitAsync().Soon()).Cause);
    }

    [Fact]
    public async Task A_restart_runs_it_again_with_the_skipped_mail()
    {
        var runs = 0;
        var actor = host.System.Spawn(
            inbox => inbox.ReceiveAsync(runs++ == 0
                ? new Behavior().On((Exception exception) => Task.FromException(exception))
                : new Behavior().Answer((Query _) => "second run")),
            Supervision.Restart);

        var reply = actor.Ask();
        actor.Send(new IOException());

        Assert.Equal("second run", await reply);
    }

    [Fact]
    public async Task It_ends_with_its_parent()
    {
        var parent = host.Puppet();
        var child = await parent.Get(self => self.Spawn(inbox => inbox.ReceiveAsync(Texts)));

        parent.Stop();

        Assert.Equal(ExitReason.ParentStopped, (await child.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task Awaiting_an_actor_that_asks_back_is_a_cycle()
    {
        var actor = host.System.Spawn(inbox => host.Puppet()
            .Do(async _ => await inbox.Self.RequestAsync(new Query())));

        Assert.Contains("awaits", (await actor.WaitForExitAsync().Soon()).Message);
    }

    [Fact]
    public async Task Shutdown_lets_it_finish_its_mail()
    {
        var gate = Waiting.Signal();
        var actor = host.System.Spawn(async inbox =>
        {
            await gate.Task;
            await inbox.ReceiveWhileAsync(() => true, Texts);
        });
        Array.ForEach(["a", "b"], actor.Send);

        var shutdown = host.System.ShutdownAsync();
        gate.SetResult();
        await shutdown.Soon();

        Assert.Equal(["a", "b"], host.Journal.Rest());
    }

    [Fact]
    public async Task Being_cancelled_by_the_start_of_shutdown_is_no_failure()
    {
        var actor = host.System.Spawn(_ => Reached(Task.Delay(Timeout.Infinite, host.System.Stopping)));
        await host.Journal.Expect("reached");

        await host.System.ShutdownAsync().Soon();

        Assert.Equal(ExitReason.SystemShutdown, (await actor.WaitForExitAsync().Soon()).Code);
    }

    static Task Forever(Inbox inbox) => Task.Delay(Timeout.Infinite, inbox.StoppingToken);

    Task Reached(Task wait)
    {
        host.Journal.Add("reached");
        return wait;
    }
}
