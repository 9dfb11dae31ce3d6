namespace Benchmarks;

/// <summary>The actor runtimes side by side, with no network.</summary>
internal static class RuntimeWorkloads
{
    const string Akka = "Akka.NET";
    const string Proto = "Proto.Actor";
    const string Orleans = "Orleans";
    const string Channels = "Channels";

    public static IEnumerable<Workload> All =>
    [
        Rate("runtime-tell", "One sender, 3,000,000 messages to a counter", 3_000_000, turns: 4, (runtime, n) =>
            runtime.TellAsync(n)),
        Rate("runtime-ping", "Ping-pong between two actors", 500_000, turns: 6, async (runtime, n) =>
            Measure.Check(await runtime.PingPongAsync(n), n)).WithMoreRounds(),
        Rate("runtime-ask", "Sequential requests from outside", 100_000, turns: 6, (runtime, n) =>
            runtime.AskAsync(n, callers: 1)),
        Rate("runtime-callers", "64 callers on one actor", 256_000, turns: 6, (runtime, n) =>
            runtime.AskAsync(n, callers: 64)),
        Rate("runtime-spawn", "Spawn 100,000 actors and ask each once", 100_000, turns: 1, (runtime, n) =>
            runtime.SpawnAsync(n)),
        Of("runtime-idle", "An idle actor with two handlers",
            [new("bytes, with its handle", Comparison.Cost)], IdleAsync),
    ];

    static Workload Rate(string name, string title, int operations, int turns, Func<IRuntime, int, Task> run) =>
        Of(name, title, [new("thousands a second", Comparison.Rate), new("bytes allocated each", Comparison.None)],
            async runtime =>
            {
                // Orleans does a tenth of the work, which takes it about as long.
                var size = runtime is OrleansRuntime ? operations / 10 : operations;
                var (perSecond, bytes) = await Measure.RateAsync(size, turns, n => run(runtime, n));
                return [perSecond / 1000, bytes];
            });

    static Workload Of(string name, string title, Metric[] metrics, Func<IRuntime, Task<double[]>> measure) => new(
        name, title, metrics, [Workload.Ours, Akka, Proto, Orleans, Channels], [Akka, Proto],
        async contender => await measure(await StartAsync(contender)));

    static async Task<double[]> IdleAsync(IRuntime runtime)
    {
        const int Actors = 20_000;
        await runtime.SpawnAsync(100);
        var before = Measure.Heap;
        var handles = await runtime.SpawnAsync(Actors);
        var after = Measure.Heap;
        GC.KeepAlive(handles);
        GC.KeepAlive(runtime);
        return [(after - before) / (double)Actors];
    }

    static async Task<IRuntime> StartAsync(string contender) => contender switch
    {
        Akka => new AkkaRuntime(),
        Proto => new ProtoRuntime(),
        Orleans => await OrleansRuntime.StartAsync(),
        Channels => new ChannelRuntime(),
        _ => new OwnRuntime((await Hosts.StartAsync()).Services.GetRequiredService<Actors.ActorSystem>()),
    };
}
