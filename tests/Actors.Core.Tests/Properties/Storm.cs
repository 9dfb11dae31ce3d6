using CsCheck;

namespace Actors.Tests;

/// <summary>Several threads that use one actor at once, while they also make it fail and stop.</summary>
sealed record Storm(Storm.Origin Target, Storm.Step[][] Scripts)
{
    const int Runs = 150;

    static readonly Gen<Step> AnyStep = Gen.Frequency<Step>(
        (40, Step.Use), (5, Step.Crash), (3, Step.Await), (1, Step.Stop), (1, Step.StopAfterQueued), (1, Step.Kill));

    static readonly Gen<Storm> Any = Gen.Select(
        Gen.Enum<Origin>(), AnyStep.Array[1, 40].Array[2, 4], (target, scripts) => new Storm(target, scripts));

    public enum Origin
    {
        Spawned,
        Registered,
        Keyed,
        SpawnedPool,
        RegisteredPool,
        BroadcastPool,
        ScopedPool,
    }

    public enum Step
    {
        Use,
        Crash,
        Await,
        Stop,
        StopAfterQueued,
        Kill,
    }

    /// <summary>Checks the same storms on every run. The interleaving is the threads' own.</summary>
    public static async Task Check(uint seed, Func<Storm, Task> property)
    {
        var random = new PCG(1, seed);
        for (var run = 0; run < Runs; run++)
        {
            var storm = Any.Generate(random, null, out _);
            if (await Record.ExceptionAsync(() => property(storm)) is { } failure)
            {
                Assert.Fail($"Storm {run} of seed {seed} failed.\n{storm}\n{failure}");
            }
        }
    }

    /// <summary>Runs the scripts, shuts the system down, and returns the host for its journals.</summary>
    /// <param name="use">What a thread does at a plain step, given its own number and the step's.</param>
    /// <param name="beforeShutdown">Runs once the scripts are done.</param>
    public async Task<TestHost> Run(
        Action<TestHost, ActorRef<Puppet>, int, int> use, Func<ActorRef<Puppet>, Task>? beforeShutdown = null)
    {
        using var host = new TestHost(Register);
        var target = Find(host);
        await Task.WhenAll(Scripts.Select((script, thread) => Task.Run(() =>
        {
            foreach (var (number, step) in script.Index())
            {
                Take(step, target, () => use(host, target, thread, number));
            }
        }))).Soon();
        await (beforeShutdown?.Invoke(target) ?? Task.CompletedTask).Soon();
        await host.System.ShutdownAsync().Soon();
        return host;
    }

    public override string ToString() =>
        $"{Target}\n{string.Join('\n', Scripts.Select(steps => string.Join(' ', steps)))}";

    static void Take(Step step, ActorRef<Puppet> target, Action use)
    {
        Action action = step switch
        {
            Step.Crash => () => target.Send(new Act(_ => throw new IOException())),
            Step.Await => () => target.Send(new Act(async _ => await Task.Yield())),
            Step.Stop => () => target.Stop(),
            Step.StopAfterQueued => () => target.StopAfterQueued(),
            Step.Kill => () => target.Stop(ExitReason.Kill),
            _ => use,
        };
        action();
    }

    /// <summary>One worker gets all of the test's messages, so that their order is defined.</summary>
    PoolOptions PoolOptions => new()
    {
        Size = Target == Origin.BroadcastPool ? 1 : 3,
        Routing = Target == Origin.BroadcastPool ? PoolRouting.Broadcast : PoolRouting.ByKey((object _) => "key"),
        ScopePerMessage = Target == Origin.ScopedPool,
    };

    void Register(ActorsBuilder actors) => _ = Target switch
    {
        Origin.Registered => actors.AddActor<Fragile>(),
        Origin.Keyed => actors.AddKeyedActor<Fragile>(),
        Origin.RegisteredPool or Origin.BroadcastPool or Origin.ScopedPool => actors.AddPool<Fragile>(PoolOptions),
        _ => actors,
    };

    ActorRef<Puppet> Find(TestHost host) => (Target switch
    {
        Origin.Spawned => host.System.Spawn<Fragile>(),
        Origin.SpawnedPool => host.System.SpawnPool<Fragile>(PoolOptions),
        Origin.Keyed => host.Get<KeyedActors<Fragile>>()["key"],
        _ => host.Get<ActorRef<Fragile>>(),
    }).As<Puppet>();

    sealed class Fragile(Journal<string> journal) : Puppet(journal)
    {
        protected override Supervision Supervision => Supervision.Restart;

        protected override async ValueTask OnStopAsync(ActorError reason) => await Task.Yield();
    }
}
