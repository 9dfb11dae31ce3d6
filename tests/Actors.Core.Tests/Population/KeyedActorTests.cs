using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

public sealed class KeyedActorTests : IDisposable
{
    static readonly TimeSpan Idle = TimeSpan.FromMinutes(4);

    readonly TestHost host = new(actors => actors
        .AddKeyedActor<Puppet>(options => (options.IdleTimeout, options.MaxActive) = (Idle, 3))
        .AddKeyedActor<Lasting>()
        .AddKeyedActor<Flickering>(options => options.IdleTimeout = Idle)
        .Services.AddSingleton<Ledger>().AddSingleton(Waiting.Signal()));

    sealed class Lasting(Journal<string> journal, TaskCompletionSource started) : Puppet(journal)
    {
        protected override ValueTask OnStartAsync()
        {
            Journal.Add("starting");
            return new(started.Task);
        }
    }

    sealed class Ledger
    {
        public int Alive;
        public int Overlaps;
        public int Activations;
        public readonly List<int> Seen = [];
    }

    sealed class Flickering(Ledger ledger) : Actor
    {
        protected override Behavior Receive() => new Behavior().On((int number) =>
        {
            ledger.Seen.Add(number);
            if (number % 7 == 0)
            {
                Stop();
            }
        });

        protected override ValueTask OnStartAsync()
        {
            ledger.Overlaps += Interlocked.Increment(ref ledger.Alive) - 1;
            ledger.Activations++;
            return default;
        }

        protected override async ValueTask OnStopAsync(ActorError reason)
        {
            await Task.Yield();
            Interlocked.Decrement(ref ledger.Alive);
        }
    }

    KeyedActors<Puppet> Puppets => host.Get<KeyedActors<Puppet>>();

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Each_ordinal_key_has_one_actor_which_its_first_message_starts()
    {
        var (lower, upper) = (Puppets["a"], Puppets["A"]);
        Assert.Equal(0, Puppets.ActiveCount);

        await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => Task.Run(() => Puppets["a"].Increment())));

        Assert.Equal((101, 1), (await lower.Increment(), await upper.Increment()));
        Assert.Equal(("A", (ActorRef)upper), await upper.Get(self => (self.Key, self.Self)));
        Assert.Equal(2, Puppets.ActiveCount);
    }

    [Fact]
    public async Task A_key_has_1_to_512_characters()
    {
        Assert.Equal(1, await Puppets[new string('k', 512)].Increment());
        Assert.All([null, "", new string('k', 513)], key =>
            Assert.Equal(SystemError.InvalidKey, Assert.Throws<ActorException>(() => Puppets[key]).Error.Code));
    }

    [Fact]
    public void A_key_cannot_forge_a_line_in_the_log() =>
        Assert.Equal("""Puppet["a\nfail: \"b"]""", Puppets["a\nfail: \"b"].ToString());

    [Fact]
    public async Task Past_MaxActive_new_keys_are_refused_until_one_leaves()
    {
        await Task.WhenAll("abc".Select(key => Puppets[$"{key}"].Increment()));

        await Puppets["d"].Increment().FailsWith(SystemError.TooManyActors);
        Assert.Equal(2, await Puppets["a"].Increment());
        await Puppets["a"].Do(self => self.Stop());
        await Puppets["a"].WaitForExitAsync().Soon();

        Assert.Equal(1, await Puppets["d"].Increment());
    }

    [Fact]
    public async Task An_idle_actor_is_passivated_only_if_its_registration_asks_and_its_handle_lives_on()
    {
        host.Get<TaskCompletionSource>().SetResult();
        var (fleeting, lasting) = (Puppets["a"], host.Get<KeyedActors<Lasting>>()["a"].As<Puppet>());
        await Task.WhenAll(fleeting.Increment(), lasting.Increment());

        Assert.Equal(ExitReason.Idle, (await Passivate(fleeting)).Code);

        Assert.Equal(0, Puppets.ActiveCount);
        Assert.Equal((1, 2), (await fleeting.Increment(), await lasting.Increment()));
    }

    [Fact]
    public async Task Each_message_starts_the_idle_time_anew()
    {
        for (var count = 1; count <= 20; count++)
        {
            Assert.Equal(count, await Puppets["a"].Increment());
            host.Clock.Advance(Idle - TimeSpan.FromSeconds(1));
        }
    }

    [Fact]
    public async Task An_actor_with_a_backlog_is_not_idle()
    {
        await Puppets["a"].Increment();
        var gate = await Puppets["a"].Hold();
        var queued = Puppets["a"].RequestAsync(new Increment(), Timeout.InfiniteTimeSpan).Soon();

        host.Clock.Advance(Idle * 10);
        gate.SetResult();

        Assert.Equal((2, 3), (await queued, await Puppets["a"].Increment()));
    }

    [Fact]
    public async Task An_actor_with_a_promise_a_timer_or_interleaved_work_is_not_idle()
    {
        var gate = Waiting.Signal();
        Promise<int> promise = null;
        var reply = Puppets["a"].RequestAsync(new Later((_, kept) => promise = kept), Timeout.InfiniteTimeSpan).Soon();
        await Puppets["b"].Do(self => { self.Self.SendAfter(Idle * 100, new Note("tick")); });
        await Puppets["c"].Do(self => self.Interleave(() => gate.Task));

        for (var count = 1; count <= 20; count++)
        {
            var counts = await Task.WhenAll("abc".Select(key => Puppets[$"{key}"].Increment()));
            Assert.Equal([count, count, count], counts);
            host.Clock.Advance(Idle * 2);
        }

        promise.Deliver(5);
        Assert.Equal(5, await reply);
    }

    [Fact]
    public async Task A_message_that_arrives_during_passivation_reaches_the_next_activation()
    {
        var (stopping, gate) = (Waiting.Signal(), Waiting.Signal());
        await Puppets["a"].Do(self =>
        {
            self.Count = 100;
            self.WhenStopping = async _ =>
            {
                stopping.SetResult();
                await gate.Task;
                self.Journal.Add("old one stopped");
            };
        });
        await AdvanceUntil(stopping.Task);

        Puppets["a"].Send(new Note("new one runs"));
        var reply = Puppets["a"].Increment();
        gate.SetResult();

        await host.Journal.Expect("old one stopped", "new one runs");
        Assert.Equal(1, await reply);
    }

    [Fact]
    public async Task Under_constant_stops_and_passivations_nothing_is_lost_reordered_or_overlapped()
    {
        var (actors, ledger) = (host.Get<KeyedActors<Flickering>>(), host.Get<Ledger>());

        await AdvanceUntil(Task.WhenAll(Enumerable.Range(0, 3).Select(sender => Task.Run(async () =>
        {
            for (var number = sender; number < 30_000; number += 6)
            {
                ActorRef actor = actors["a"];
                actor.Send(number);
                await actor.RequestAsync(number + 3, Timeout.InfiniteTimeSpan);
            }
        }))));

        Assert.All(ledger.Seen.GroupBy(number => number % 3), sent =>
            Assert.Equal(Enumerable.Range(0, 10_000).Select(n => (n * 3) + sent.Key), sent));
        Assert.Equal((30_000, 0), (ledger.Seen.Count, ledger.Overlaps));
        Assert.True(ledger.Activations > 4_000);
    }

    [Fact]
    public async Task A_request_withdrawn_while_its_actor_starts_leaves_no_actor_behind()
    {
        var actors = host.Get<KeyedActors<Lasting>>();
        using var cancel = new CancellationTokenSource();
        _ = actors["a"].RequestAsync(new Increment(), cancel.Token).AsTask();
        await host.Journal.Expect("starting");

        cancel.Cancel();
        host.Get<TaskCompletionSource>().SetResult();

        await actors["a"].WaitForExitAsync().Soon();
        Assert.Equal(0, actors.ActiveCount);
    }

    async Task<ActorError> Passivate(ActorRef<Puppet> puppet)
    {
        var exit = puppet.WaitForExitAsync();
        await AdvanceUntil(exit);
        return await exit;
    }

    // A reply goes out a moment before its turn ends, so one jump of the clock could come too early.
    async Task AdvanceUntil(Task done)
    {
        for (done = done.Soon(); !done.IsCompleted; await Task.Yield())
        {
            host.Clock.Advance(Idle * 2);
        }

        await done;
    }
}
