namespace Actors.Tests;

public sealed class PromiseTests : IDisposable
{
    readonly TestHost host = new();

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_promise_answers_later_once_from_any_thread()
    {
        var (reply, promise) = await host.Puppet().Park();

        var won = await Task.WhenAll(Enumerable.Range(0, 8).Select(n => Task.Run(() => promise.Deliver(n))));

        Assert.Single(won, true);
        Assert.True(won[await reply.Soon()]);
        Assert.False(promise.Fail(TestError.Refused) || promise.IsPending || promise.Abandoned.IsCancellationRequested);
    }

    [Fact]
    public async Task A_promise_breaks_when_its_holder_stops_or_restarts()
    {
        var (stopping, restarting) = (host.Puppet(), host.Puppet());
        var (first, second) = (await stopping.Park(), await restarting.Park());

        stopping.Stop();
        await restarting.Crash();

        await first.Reply.FailsWith(SystemError.BrokenPromise);
        await second.Reply.FailsWith(SystemError.BrokenPromise);
    }

    [Fact]
    public async Task The_stop_hook_can_still_keep_a_promise()
    {
        var puppet = host.Puppet();
        var (reply, promise) = await puppet.Park();
        await puppet.Do(self => { self.WhenStopping = _ => Task.FromResult(promise.Deliver(7)); });

        puppet.Stop();

        Assert.Equal(7, await reply.Soon());
    }

    [Fact]
    public async Task The_holder_hears_on_its_own_turn_that_the_asker_has_gone()
    {
        var puppet = host.Puppet();
        using var cancel = new CancellationTokenSource();
        var (_, promise) = await puppet.Park(cancel.Token);
        await puppet.Do(self => { promise.Abandoned.Register(() => self.Stop(TestError.Refused)); });

        cancel.Cancel();

        Assert.Equal(TestError.Refused, (await puppet.WaitForExitAsync().Soon()).Code);
        Assert.False(promise.Deliver(1));
    }

    [Fact]
    public async Task A_promise_fails_when_its_handler_or_its_interleaved_work_throws()
    {
        var puppet = host.Puppet(Supervision.Resume);

        await puppet.RequestAsync(new Later((_, _) => throw new InvalidOperationException()))
            .FailsWith(SystemError.RuntimeError);
        await puppet.RequestAsync(new Later((self, _) => self.Interleave(async () =>
        {
            await Task.Yield();
            throw new InvalidOperationException();
        }))).FailsWith(SystemError.RuntimeError);
    }

    [Fact]
    public async Task An_abandonment_callback_waits_for_another_messages_handler()
    {
        using var leaving = new CancellationTokenSource();
        var puppet = host.Puppet();
        var (_, promise) = await puppet.Park(leaving.Token);
        promise.Abandoned.Register(() => host.Journal.Add("abandoned"));
        var gate = await puppet.Hold(then: self => self.Journal.Add("handler done"));

        leaving.Cancel();
        gate.SetResult();

        await host.Journal.Expect("handler done", "abandoned");
    }

    [Fact]
    public async Task A_handler_that_awaits_with_its_own_promises_token_is_cancelled()
    {
        using var leaving = new CancellationTokenSource();
        var actor = host.System.Spawn(_ => new Behavior().Answer(async (Increment _, Promise<int> promise) =>
        {
            var abandoned = Task.Delay(Timeout.Infinite, promise.Abandoned);
            host.Journal.Add("awaiting");
            await Task.WhenAny(abandoned);
            host.Journal.Add("cancelled");
        }));
        _ = actor.RequestAsync(new Increment(), leaving.Token).AsTask();
        await host.Journal.Expect("awaiting");

        leaving.Cancel();

        await host.Journal.Expect("cancelled");
    }
}
