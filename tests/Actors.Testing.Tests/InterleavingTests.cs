using Microsoft.Extensions.DependencyInjection;

namespace Actors.Testing.Tests;

public sealed class InterleavingTests
{
    [Fact]
    public void Every_order_of_three_actors_comes_up_and_each_keeps_its_own()
    {
        HashSet<string> orders = [];

        TestSystem.Explore(
            test =>
            {
                var order = "";
                foreach (var mail in new[] { "ab", "x", "y" })
                {
                    var actor = test.ActorSystem.Spawn(_ => new Behavior().On((char letter) => order += letter));
                    mail.ToList().ForEach(letter => actor.Send(letter));
                }

                test.DispatchAll();
                orders.Add(order);
                return Task.CompletedTask;
            },
            runs: 300);

        Assert.Equal(12, orders.Count);
        Assert.All(orders, order => Assert.Matches("a.*b", order));
    }

    [Fact]
    public void Another_actor_gets_in_at_each_await()
    {
        HashSet<string> orders = [];

        TestSystem.Explore(
            async test =>
            {
                var order = "";
                await Task.WhenAll("ab".Select(name => test.ActorSystem.Spawn(_ => new Behavior().On(async (int _) =>
                {
                    order += name;
                    await Task.Yield();
                    order += name;
                })).RequestAsync(0).AsTask()));
                orders.Add(order);
            });

        Assert.Equal(["aabb", "abab", "abba", "baab", "baba", "bbaa"], orders.Order());
    }

    /// <summary>The literal comes from another process, whose hashes and addresses were different.</summary>
    [Fact]
    public void A_seed_gives_the_same_run_in_every_process()
    {
        Assert.Equal("bacedDCBAE-c-a-e-d-b", Trace(seed: 7));
        Assert.NotEqual(Trace(seed: 7), Trace(seed: 8));
    }

    [Fact]
    public void Each_seed_repeats_its_run() =>
        Assert.All(Enumerable.Range(1, 50), seed => Assert.Equal(Trace(seed), Trace(seed)));

    [Fact]
    public void A_failure_names_its_seed_and_keeps_its_cause()
    {
        var runs = 0;

        var failure = Assert.Throws<ExpectationException>(() =>
            TestSystem.Explore(_ => ++runs == 3 ? throw new FormatException("planted") : Task.CompletedTask));

        Assert.Equal((3, 3), (runs, failure.Seed));
        Assert.Contains("planted", failure.Message);
        Assert.Contains("Replay it with seed: 3", failure.Message);
        Assert.IsType<FormatException>(failure.InnerException);
    }

    [Fact]
    public void A_probe_that_fails_under_a_seed_names_it_too() =>
        Assert.Equal(42, Assert.Throws<ExpectationException>(() => TestSystem.Explore(
            test =>
            {
                var probe = new Probe();
                probe.Spawn(test.ActorSystem).Send(1);
                return probe.ExpectAsync<string>();
            },
            seed: 42)).Seed);

    [Fact]
    public void No_runs_at_all_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => TestSystem.Explore(_ => Task.CompletedTask, runs: 0));

    static string Trace(int seed)
    {
        List<string> trace = [];
        using var test = new TestSystem(
            actors => actors
                .AddPool<Doubler>(new() { Size = 3, Routing = PoolRouting.Random })
                .AddKeyedActor<Member>(keyed => keyed.IdleTimeout = TimeSpan.FromSeconds(1))
                .Services.AddSingleton(trace),
            seed);
        var members = test.Services.GetRequiredService<KeyedActors<Member>>();
        test.Run(() => "abcde".Select(key => (ActorRef)members[$"{key}"]).RequestAllAsync(new Ask()));
        test.ActorSystem.Groups["all"].Publish("news");
        test.DispatchAll();
        test.Advance(TimeSpan.FromSeconds(2));
        return string.Concat(trace);
    }

    sealed class Member(List<string> trace, ActorRef<Doubler> pool) : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .On((string _) => trace.Add(Key.ToUpperInvariant()))
            .Answer(async (Ask ask) =>
            {
                Join("all");
                var reply = await pool.RequestAsync(ask);
                trace.Add(Key);
                return reply;
            });

        protected override ValueTask OnStopAsync(ActorError reason)
        {
            trace.Add($"-{Key}");
            return default;
        }
    }
}
