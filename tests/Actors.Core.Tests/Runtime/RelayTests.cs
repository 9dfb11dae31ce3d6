namespace Actors.Tests;

/// <summary>A turn hands its thread to the work that it wakes. These show that nothing can tell.</summary>
[Collection<Alone>]
public sealed class RelayTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddActor<Puppet>());

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task An_actor_that_is_woken_by_a_handler_which_then_blocks_still_runs()
    {
        var (sender, receiver) = (host.Puppet(), host.Puppet());
        for (var round = 0; round < 200; round++)
        {
            await receiver.CatchUp();
            Assert.True(await sender.Get(_ =>
            {
                using var ran = new ManualResetEventSlim();
                receiver.Send(new Act(_ =>
                {
                    ran.Set();
                    return Task.CompletedTask;
                }));
                return ran.Wait(Waiting.Deadline);
            }));
        }
    }

    [Fact]
    public async Task Actors_that_wake_each_other_for_ever_leave_the_threads_to_other_work()
    {
        for (var pair = 0; pair < 4 * Environment.ProcessorCount; pair++)
        {
            var echo = host.System.Spawn(self => new Behavior().On((string ball) => self.Sender.Send(ball)));
            host.System.Spawn(self =>
            {
                echo.Send("ball");
                return new Behavior().On((string ball) => echo.Send(ball));
            });
        }

        var quiet = host.Puppet();
        for (var i = 1; i <= 100; i++)
        {
            Assert.Equal(i, await Task.Run(quiet.Increment).Soon());
        }
    }

    [Fact]
    public Task An_asker_and_its_actor_see_nothing_of_each_others_context() => Task.Run(async () =>
    {
        var (puppet, ambient) = (host.Puppet(), new AsyncLocal<string>());
        for (var round = 0; round < 1_000; round++)
        {
            var (seen, resumed) = ("unset", Waiting.Signal());
            SynchronizationContext context = null;
            Then(puppet.RequestAsync(new Increment()), () =>
            {
                (context, ambient.Value) = (SynchronizationContext.Current, "asker");
                puppet.Send(new Act(_ =>
                {
                    seen = ambient.Value;
                    resumed.SetResult();
                    return Task.CompletedTask;
                }));
            });
            await resumed.Task;

            Assert.Equal((null, null), (context, seen));
        }

        // An unsafe continuation restores no context, so it shows and keeps what its thread has.
        static void Then(ValueTask<int> asked, Action next) => asked.GetAwaiter().UnsafeOnCompleted(next);
    }).Soon();

    [Fact]
    public async Task What_an_exit_callback_sets_does_not_reach_the_actor_that_it_wakes()
    {
        var ambient = new AsyncLocal<string>();
        var witness = host.System.Spawn(_ => new Behavior().On((string _) => host.Journal.Add(ambient.Value)));
        for (var round = 0; round < 200; round++)
        {
            var ended = host.Get<ActorRef<Puppet>>();
            await ended.CatchUp();
            ended.Stop();
            await ended.WaitForExitAsync().Soon();

            using var watch = ended.OnExit(_ =>
            {
                ambient.Value = "callback";
                witness.Send("look");
            });

            Assert.Null(await host.Journal.Next());
        }
    }

    [Fact]
    public async Task A_request_allocates_nothing_beyond_its_message()
    {
        const int Requests = 100_000;
        var (puppet, message) = (host.Puppet(), new Increment());
        var bytes = await Task.Run(async () =>
        {
            await puppet.RequestAsync(message);
            var before = GC.GetTotalAllocatedBytes(precise: true);
            for (var i = 0; i < Requests; i++)
            {
                await puppet.RequestAsync(message);
            }

            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }).Soon();

        Assert.InRange(bytes / Requests, 0, 32);
    }
}
