using CsCheck;

namespace Actors.Tests;

/// <summary>Guarantees 1 and 2: one handler at a time, in order, whether or not it awaits.</summary>
public sealed class OneAtATimeTests : IDisposable
{
    readonly TestHost host = new();

    sealed record Numbered(int Sender, int Number, bool Awaits);

    public void Dispose() => host.Dispose();

    [Fact]
    public Task Messages_arrive_once_in_each_senders_order_and_never_overlap() =>
        Gen.Int[0, 3].Array[1, 300].Array[1, 5].SampleAsync(
            async scripts =>
            {
                var (inside, overlaps) = (0, 0);
                var seen = scripts.Select(_ => new List<int>()).ToArray();
                var actor = host.System.Spawn(_ => new Behavior().On((string _) => { }).On(async (Numbered message) =>
                {
                    overlaps += Interlocked.Increment(ref inside) - 1;
                    if (message.Awaits)
                    {
                        await Task.Yield();
                    }

                    seen[message.Sender].Add(message.Number);
                    Interlocked.Decrement(ref inside);
                }));

                await Task.WhenAll(scripts.Select((script, sender) => Task.Run(async () =>
                {
                    for (var i = 0; i < script.Length; i++)
                    {
                        var message = new Numbered(sender, i, Awaits: script[i] % 2 == 1);
                        if (script[i] < 2)
                        {
                            actor.Send(message);
                        }
                        else
                        {
                            await actor.RequestAsync(message);
                        }
                    }
                }))).Soon();
                await actor.RequestAsync("caught up").Soon();

                Assert.Equal(0, overlaps);
                Assert.Equal(scripts.Select(script => Enumerable.Range(0, script.Length).ToList()), seen);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 40,
            threads: 1);

    [Fact]
    public async Task Await_in_a_handler_holds_the_mailbox()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold(then: self => self.Journal.Add("held"));

        puppet.Send(new Note("next"));
        gate.SetResult();

        await host.Journal.Expect("held", "next");
    }

    [Fact]
    public async Task Ten_thousand_held_actors_block_no_threads()
    {
        var gates = await Task.WhenAll(Enumerable.Range(0, 10_000).Select(_ => host.Puppet().Hold()));

        Assert.Equal(1, await host.Puppet().Increment());
        Assert.InRange(ThreadPool.ThreadCount, 0, gates.Length / 10);
    }

    [Fact]
    public async Task Interleave_lets_other_messages_in_at_each_await()
    {
        var (puppet, gate) = (host.Puppet(), Waiting.Signal());
        await puppet.Do(self => self.Interleave(async () =>
        {
            await gate.Task;
            self.Journal.Add($"resumed at {self.Count}");
        }));

        await puppet.Increment();
        gate.SetResult();

        await host.Journal.Expect("resumed at 1");
    }

    [Fact]
    public async Task Interleaved_work_never_runs_beside_a_handler()
    {
        var puppet = host.Puppet();
        await puppet.Do(self =>
        {
            for (var worker = 0; worker < 4; worker++)
            {
                self.Interleave(async () =>
                {
                    for (var i = 0; i < 5_000; i++)
                    {
                        await Task.Run(() => { });
                        self.Count++;
                    }

                    self.Journal.Add("done");
                });
            }
        });

        await Task.WhenAll(Enumerable.Range(0, 5_000).Select(_ => puppet.Increment()));
        await host.Journal.Next(4);

        Assert.Equal(25_001, await puppet.Increment());
    }

    [Fact]
    public async Task Interleaved_work_waits_while_a_handler_awaits()
    {
        var (puppet, resume) = (host.Puppet(), new TaskCompletionSource());
        await puppet.Do(self => self.Interleave(async () =>
        {
            await resume.Task;
            self.Journal.Add("interleaved");
        }));
        var gate = await puppet.Hold(then: self => self.Journal.Add("held"));

        resume.SetResult();
        gate.SetResult();

        await host.Journal.Expect("held", "interleaved");
    }

    [Fact]
    public async Task Send_never_runs_the_handler_on_the_senders_stack()
    {
        using var sending = new ThreadLocal<bool>();
        var puppet = host.Puppet();
        await puppet.CatchUp();

        sending.Value = true;
        puppet.Send(new Act(self => Task.FromResult(self.Count = sending.Value ? 100 : 1)));
        sending.Value = false;

        Assert.Equal(2, await puppet.Increment());
    }

    [Fact]
    public async Task A_reply_never_runs_the_askers_code_on_the_actors_turn()
    {
        var puppet = host.Puppet();
        using var delivering = new ThreadLocal<bool>();
        var gate = await puppet.Hold();
        var asker = RanInsideDeliver();

        gate.SetResult();

        Assert.False(await asker.Soon());

        async Task<bool> RanInsideDeliver()
        {
            await puppet.RequestAsync(new Later((_, promise) =>
            {
                delivering.Value = true;
                promise.Deliver(1);
                delivering.Value = false;
            })).ConfigureAwait(false);
            return delivering.Value;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Actors_that_keep_each_other_busy_do_not_starve_the_rest(bool wakeAThird)
    {
        // More pairs than the thread pool would add threads for in the time of a test.
        const int Pairs = 500;
        var served = new CountdownEvent(2 * Pairs);
        var token = TestContext.Current.CancellationToken;

        // Timers would starve too, so a thread outside the pool keeps the deadline.
        Assert.True(await Task.Factory.StartNew(Play, token, TaskCreationOptions.LongRunning, TaskScheduler.Default));

        bool Play()
        {
            for (var pair = 0; pair < Pairs; pair++)
            {
                var third = host.System.Spawn(_ => new Behavior().On((string _) => { }));
                Bouncer(third).Send(Bouncer(third));
            }

            return served.Wait(TimeSpan.FromSeconds(30), token);
        }

        ActorRef Bouncer(ActorRef third)
        {
            var bounces = 0;
            return host.System.Spawn(self => new Behavior().On((ActorRef other) =>
            {
                other.Send(self.Self);
                if (wakeAThird)
                {
                    third.Send("bounced");
                }

                if (++bounces == 10)
                {
                    served.Signal();
                }
            }));
        }
    }

    [Fact]
    public async Task What_a_callback_leaves_in_the_context_reaches_no_handler()
    {
        var (local, seen) = (new AsyncLocal<string>(), new TaskCompletionSource<string>());
        var reader = host.System.Spawn(self => new Behavior()
            .On((int _) => SynchronizationContext.Current.Post(
                _ =>
                {
                    local.Value = "left";
                    self.Self.Send("read");
                },
                null))
            .On((string _) => seen.SetResult(local.Value)));

        reader.Send(1);

        Assert.Null(await seen.Task.WaitAsync(TimeSpan.FromSeconds(30)));
    }

    [Fact]
    public async Task Using_an_actor_outside_its_turn_says_to_send_a_message()
    {
        var instance = await host.Puppet().Get(self => self);

        var exception = Assert.Throws<InvalidOperationException>(() => instance.Stop());

        Assert.Contains("Send it a message", exception.Message);
    }
}
