using System.Globalization;
using System.Text.RegularExpressions;

namespace Benchmarks;

/// <summary>A route that adds to a counter: through an actor, and under a lock.</summary>
internal static partial class HttpWorkloads
{
    const int Connections = 64;

    public static IEnumerable<Workload> All =>
    [
        UnderWrk("http-key", "one key", keys: 1).WithMoreRounds(),
        UnderWrk("http-keys", "10,000 keys", keys: 10_000).WithMoreRounds(),
        new("http-memory", "The same request, called in memory",
            [new("µs a request", Comparison.Overhead), new("bytes a request", Comparison.Overhead)],
            [Workload.Ours, WebServer.Bare], [WebServer.Bare], InMemoryAsync),
    ];

    static Workload UnderWrk(string name, string spread, int keys) => new(
        name, $"POST /counters/{{key}}/add under wrk, {Connections} connections, {spread}",
        [new("µs of server CPU a request", Comparison.Cost)], [Workload.Ours, WebServer.Bare], [WebServer.Bare],
        async contender =>
        {
            using var server = await WebServer.StartAsync(contender);
            var (answered, runs) = (0L, 0);
            await server.WarmUpAsync(() => LoadAsync(seconds: 1));
            var cpu = await server.CpuPerOperationAsync(turns: 12, () => LoadAsync(seconds: 1));

            // Each run of wrk may cut off a request on every connection, and makes one round of the keys in part.
            var counted = long.Parse(await server.PostAsync("/counters/1/add"), CultureInfo.InvariantCulture) - 1;
            Measure.Check(
                Math.Abs(counted - (answered / keys)) <= runs * ((Connections / keys) + 2), $"{counted} of {answered}");
            return [cpu];

            async Task<long> LoadAsync(int seconds)
            {
                var requests = await WrkAsync(server, keys, seconds);
                (answered, runs) = (answered + requests, runs + 1);
                return requests;
            }
        });

    static async Task<long> WrkAsync(WebServer server, int keys, int seconds)
    {
        var script = Path.Combine(AppContext.BaseDirectory, "Web", "keys.lua");
        using var wrk = new Child(
            "wrk", "-t1", $"-c{Connections}", $"-d{seconds}s", "-s", script,
            $"{server.Client.BaseAddress}", "--", $"{keys}");
        var report = await wrk.ReadToEndAsync();
        Measure.Check(!report.Contains("Non-2xx") && !report.Contains("Socket errors"), report);
        return long.Parse(Requests().Match(report).Value, CultureInfo.InvariantCulture);
    }

    static async Task<double[]> InMemoryAsync(string contender)
    {
        var app = WebServer.Build(contender);
        var pipeline = app.UseEndpoints(_ => { }).Build();
        var (body, calls) = (new MemoryStream(), 0L);
        var (perSecond, bytes) = await Measure.RateAsync(50_000, turns: 20, async requests =>
        {
            for (var i = 0; i < requests; i++, calls++)
            {
                body.SetLength(0);
                await pipeline(new DefaultHttpContext
                {
                    RequestServices = app.Services,
                    Request = { Method = "POST", Path = "/counters/1/add" },
                    Response = { Body = body },
                });
            }
        });

        Measure.Check(long.Parse(body.ToArray(), CultureInfo.InvariantCulture), calls);
        return [1e6 / perSecond, bytes];
    }

    [GeneratedRegex(@"\d+(?= requests in)")]
    private static partial Regex Requests();
}
