namespace Actors.Tests;

public sealed class RoutingTests : IDisposable
{
    readonly TestHost host = new(options: options => options.MailboxLimit = 2);

    sealed record Who(string? Key = null) : IRequest<Worker, ActorRef>, IMessage<Worker>;

    sealed class Worker(Journal<string> journal) : Puppet(journal)
    {
        protected override Behavior Receive() => base.Receive().Answer((Who _) => Self);
    }

    static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Round_robin_takes_each_worker_in_turn()
    {
        var workers = await Ask(Pool(PoolRouting.RoundRobin, 3), 6);

        Assert.Distinct(workers[..3]);
        Assert.Equal(workers[..3], workers[3..]);
    }

    [Fact]
    public async Task Random_spreads_evenly_but_not_in_turn()
    {
        var workers = await Ask(Pool(PoolRouting.Random, 4), 1000);

        Assert.All(workers.CountBy(worker => worker), share => Assert.InRange(share.Value, 200, 300));
        Assert.InRange(workers.Zip(workers[1..]).Count(pair => pair.First == pair.Second), 200, 300);
    }

    [Fact]
    public async Task A_key_keeps_its_worker_and_the_keys_spread()
    {
        var pool = Pool(PoolRouting.ByKey((Who who) => who.Key), 4);

        var workers = await Ask(pool, 200, i => $"key {i % 100}");

        Assert.Equal(workers[..100], workers[100..]);
        Assert.Equal(4, workers.Distinct().Count());
    }

    [Fact]
    public async Task Messages_without_a_key_go_round_robin_among_those_with_one()
    {
        var pool = Pool(PoolRouting.ByKey((Who who) => who.Key), 2);

        var first = await pool.As<Puppet>().Get(self => self.Self);
        await Ask(pool, 1, _ => "key");

        Assert.NotEqual(first, await pool.As<Puppet>().Get(self => self.Self));
    }

    [Fact]
    public async Task A_key_that_cannot_be_read_fails_that_message_however_it_is_sent()
    {
        var pool = Pool(PoolRouting.ByKey((Who who) => who.Key), 2);

        var error = await pool.RequestAsync(new Who(), Token).FailsWith(SystemError.RuntimeError);
        await pool.SendAsync(new Who(), Token).FailsWith(SystemError.RuntimeError);
        pool.Send(new Who());

        Assert.EndsWith("The key of Who is null.", error.Message);
        Assert.IsType<Who>((await host.DeadLetters.Next()).Message);
        Assert.Single(await Ask(pool, 1, _ => "key"));
    }

    [Fact]
    public async Task A_broadcast_reaches_every_worker_in_order_and_a_request_waits_for_all()
    {
        var pool = Pool(PoolRouting.Broadcast, 3).As<Puppet>();

        pool.Send(new Act(self => Task.FromResult(self.Count = 10)));
        await pool.Do(self => self.Journal.Add($"{self.Count}"));

        Assert.Equal(["10", "10", "10"], host.Journal.Rest());
        Assert.Equal(11, await pool.Increment());
    }

    [Fact]
    public async Task A_broadcast_request_fails_if_any_worker_does()
    {
        var pool = Pool(PoolRouting.Broadcast, 3).As<Puppet>();
        var arrivals = 0;

        await pool.Do(_ => ArgumentOutOfRangeException.ThrowIfEqual(Interlocked.Increment(ref arrivals), 3))
            .FailsWith(SystemError.RuntimeError);

        Assert.Equal(1, await pool.Increment());
    }

    [Fact]
    public async Task A_worker_that_awaits_its_own_broadcast_pool_is_told_of_the_cycle()
    {
        var pool = Pool(PoolRouting.Broadcast, 1).As<Puppet>();

        pool.Send(new Act(async _ => host.Journal.Add($"{(await pool.TryRequestAsync(new Increment())).Error.Code}")));

        await host.Journal.Expect("RequestCycle");
    }

    [Fact]
    public async Task A_full_worker_refuses_requests_and_makes_SendAsync_wait()
    {
        var pool = Pool(PoolRouting.RoundRobin, 1).As<Puppet>();
        var gate = await pool.Hold();
        Assert.True(pool.TrySend(new Note("a")) && pool.TrySend(new Note("b")));

        Assert.False(pool.TrySend(new Note("refused")));
        await pool.Increment().FailsWith(SystemError.MailboxFull);
        var sending = pool.SendAsync(new Note("c"), Token).Soon();
        Assert.False(sending.IsCompleted);
        gate.SetResult();

        await sending;
        await host.Journal.Expect("a", "b", "c");
    }

    [Fact]
    public async Task A_full_worker_of_a_broadcast_pool_holds_up_the_senders_and_loses_nothing()
    {
        var pool = Pool(PoolRouting.Broadcast, 1).As<Puppet>();
        var gate = await pool.Hold();
        string[] texts = ["a", "b", "c", "d", "e", "f"];
        foreach (var text in texts[..^1])
        {
            await pool.SendAsync(new Note(text), Token).Soon(); // Two for the worker, one in hand, two for the pool.
        }

        var sending = pool.SendAsync(new Note(texts[^1]), Token).Soon();
        Assert.False(sending.IsCompleted);
        gate.SetResult();

        await sending;
        await host.Journal.Expect(texts);
    }

    [Fact]
    public void Bad_options_are_refused_by_name()
    {
        Assert.Throws<ArgumentOutOfRangeException>("Size", () => new PoolOptions { Size = 0 });
        Assert.Throws<ArgumentNullException>("Routing", () => new PoolOptions { Routing = null });
    }

    static async Task<ActorRef[]> Ask(ActorRef<Worker> pool, int count, Func<int, string>? key = null)
    {
        var workers = new ActorRef[count];
        for (var i = 0; i < count; i++)
        {
            workers[i] = await pool.RequestAsync(new Who(key?.Invoke(i)), Token).Soon();
        }

        return workers;
    }

    ActorRef<Worker> Pool(PoolRouting routing, int size) =>
        host.System.SpawnPool<Worker>(new() { Size = size, Routing = routing });
}
