namespace Actors.Tests;

public sealed class CycleTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddKeyedActor<Puppet>());

    ActorRef<Puppet> this[string key] => host.Get<KeyedActors<Puppet>>()[key];

    public void Dispose() => host.Dispose();

    [Fact]
    public Task An_actor_that_awaits_itself_fails_at_once() =>
        this["a"].Do(_ => this["a"].Increment().FailsWith(SystemError.RequestCycle));

    [Fact]
    public async Task A_cycle_of_held_requests_fails_at_once_and_is_named()
    {
        var errors = new Journal<ActorError>();

        await Ask("a", () => Ask("b", () => Ask("c", () => Ask("a", () => Task.CompletedTask))));

        // Whichever actor is the last to begin waiting finds the circle, and names it from its own place.
        var names = (await errors.Next()).Message.Split('.')[0].Split(" awaits ");
        Assert.Equal(names[0], names[^1]);
        Assert.Equal(["Puppet[\"a\"]", "Puppet[\"b\"]", "Puppet[\"c\"]"], names[1..].Order());

        async Task Ask(string key, Func<Task> then)
        {
            try
            {
                await this[key].Do(_ => then());
            }
            catch (ActorException exception) when (exception.Error.Code is SystemError.RequestCycle)
            {
                errors.Add(exception.Error);
            }
        }
    }

    [Fact]
    public async Task Two_actors_that_ask_each_other_at_the_same_moment_never_hang()
    {
        for (var round = 0; round < 2_000; round++)
        {
            var (aReady, bReady, cycles) = (Waiting.Signal(), Waiting.Signal(), 0);

            await Task.WhenAll(Ask("a", "b", aReady, bReady), Ask("b", "a", bReady, aReady));

            Assert.InRange(cycles, 1, 2);

            Task Ask(string from, string to, TaskCompletionSource ready, TaskCompletionSource other) =>
                this[from].Do(async _ =>
                {
                    ready.SetResult();
                    await other.Task;
                    var result = await this[to].TryRequestAsync(new Increment());
                    Interlocked.Add(ref cycles, result.Error?.Code is SystemError.RequestCycle ? 1 : 0);
                });
        }
    }

    [Fact]
    public async Task Asking_back_from_interleaved_work_is_no_cycle()
    {
        var reply = await this["a"].RequestAsync(new Later((self, promise) => self.Interleave(async () =>
        {
            await this["b"].Do(_ => this["a"].Increment());
            promise.Deliver(self.Count);
        }))).Soon();

        Assert.Equal(1, reply);
    }

    [Fact]
    public async Task Waiting_for_a_promise_is_no_cycle_since_any_thread_can_keep_it()
    {
        var (promises, asked) = (new Journal<Promise<int>>(), Waiting.Signal());
        var a = this["a"].Do(_ => this["b"].RequestAsync(new Later((_, promise) => promises.Add(promise))).AsTask());
        var promise = await promises.Next();

        var b = this["b"].Do(async _ =>
        {
            var request = this["a"].Increment();
            asked.SetResult();
            await request;
        });
        await asked.Task.Soon();

        Assert.True(promise.Deliver(1));
        await Task.WhenAll(a, b);
    }

    [Fact]
    public async Task Two_ways_to_one_actor_are_no_cycle()
    {
        for (var round = 0; round < 500; round++)
        {
            await this["a"].Do(_ => Task.WhenAll(
                this["b"].Do(_ => this["d"].Increment()), this["c"].Do(_ => this["d"].Increment())));
        }

        Assert.Equal(1_001, await this["d"].Increment());
    }

    [Fact]
    public async Task A_cycle_through_a_handler_that_holds_a_promise_is_found()
    {
        var errors = new Journal<ActorError>();
        var b = host.System.Spawn(_ => new Behavior().Answer(async (Increment _, Promise<int> promise) =>
        {
            Note(await this["a"].TryRequestAsync(new Increment()));
            promise.Deliver(0);
        }));

        await this["a"].Do(async _ => Note(await b.TryRequestAsync(new Increment())));

        Assert.Equal(SystemError.RequestCycle, (await errors.Next()).Code);

        void Note(Result<int> result)
        {
            if (!result.IsSuccess)
            {
                errors.Add(result.Error);
            }
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_child_that_awaits_its_restarting_parent_fails_at_once(bool asksFirst)
    {
        var parent = host.Puppet();
        var child = await parent.Get(self => self.Spawn<Puppet>());
        var stopping = await parent.Get(self => self.StoppingToken);
        var crash = await parent.Hold(then: _ => throw new InvalidOperationException());
        var asking = child.Do(async self =>
        {
            var early = asksFirst ? parent.Increment() : null;
            crash.SetResult();
            await Task.WhenAny(Task.Delay(Timeout.Infinite, stopping));
            await (early ?? parent.Increment()).FailsWith(SystemError.RequestCycle);
        });

        await asking;

        Assert.Equal(1, await parent.Increment());
    }
}
