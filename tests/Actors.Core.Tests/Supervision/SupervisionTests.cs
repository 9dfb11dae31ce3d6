using Microsoft.Extensions.Logging;

namespace Actors.Tests;

/// <summary>Guarantee 5: a handler that throws fails its request, and supervision decides the rest.</summary>
public sealed class SupervisionTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddActor<Puppet>());

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_registered_actor_resumes_with_its_state_and_the_message_is_not_retried()
    {
        var puppet = host.Get<ActorRef<Puppet>>();

        var error = await puppet.Do(self =>
        {
            self.Count++;
            throw new InvalidOperationException("boom");
        }).FailsWith(SystemError.RuntimeError);

        Assert.Equal(2, await puppet.Increment());
        var logged = Assert.Single(host.Logs);
        Assert.Equal((LogLevel.Error, "Puppet failed while handling Act."), (logged.Level, logged.Message));
        Assert.Same(logged.Exception, error.Cause);
    }

    [Fact]
    public async Task A_spawned_actor_restarts_with_fresh_state_and_the_same_mailbox()
    {
        var puppet = host.Puppet();
        await puppet.Increment();
        var gate = await puppet.Hold(then: _ => throw new InvalidOperationException());
        var queued = puppet.Increment();

        gate.SetResult();

        Assert.Equal(1, await queued);
    }

    [Fact]
    public async Task An_actor_can_choose_to_stop()
    {
        var puppet = host.Puppet(Supervision.Stop);

        await puppet.Crash();

        var reason = await puppet.WaitForExitAsync().Soon();
        Assert.Equal((SystemError.RuntimeError, "boom"), (reason.Code, reason.Cause.Message));
    }

    [Fact]
    public async Task Failures_in_interleaved_work_and_async_void_methods_are_supervised_too()
    {
        var (first, second) = (host.Puppet(Supervision.Stop), host.Puppet(Supervision.Stop));

        await first.Do(self => self.Interleave(Fail));
        await second.Do(_ => ((Action)(async () => await Fail()))());

        Assert.Equal(SystemError.RuntimeError, (await first.WaitForExitAsync().Soon()).Code);
        Assert.Equal(SystemError.RuntimeError, (await second.WaitForExitAsync().Soon()).Code);

        static async Task Fail()
        {
            await Task.Yield();
            throw new InvalidOperationException();
        }
    }

    [Fact]
    public async Task A_restart_cancels_interleaved_work_and_shuts_out_the_old_instance()
    {
        var puppet = host.Puppet();
        await puppet.Do(self => self.Interleave(async () =>
        {
            await Task.WhenAny(Task.Delay(Timeout.Infinite, self.StoppingToken));
            self.Journal.Add(Assert.Throws<InvalidOperationException>(() => self.Stop()).Message);
        }));

        await puppet.Crash();

        Assert.Contains("has ended", await host.Journal.Next());
        Assert.False(await puppet.Get(self => self.StoppingToken.IsCancellationRequested));
    }

    [Fact]
    public async Task An_actor_that_fails_again_right_after_a_restart_with_no_message_to_blame_stops()
    {
        var actor = host.System.Spawn(self =>
        {
            host.Journal.Add("start");
            self.Interleave(() => throw new InvalidOperationException());
            return new Behavior();
        });

        Assert.Equal(SystemError.RuntimeError, (await actor.WaitForExitAsync().Soon()).Code);
        Assert.Equal(["start", "start"], host.Journal.Rest());
    }
}
