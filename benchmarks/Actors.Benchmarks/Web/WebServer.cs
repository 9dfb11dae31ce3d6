using System.Net;
using System.Runtime;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Benchmarks;

/// <summary>What a server has used so far.</summary>
internal sealed record Usage(double CpuMicroseconds, long HeapBytes, long CompiledMethods);

/// <summary>A contender's server in a process of its own, so that its processor time and heap are its alone.</summary>
internal sealed class WebServer(Child process, HttpClient client, Uri http2) : IDisposable
{
    public const string Bare = "bare ASP.NET Core";
    public const string SignalR = "SignalR";

    public HttpClient Client => client;

    /// <summary>The same routes over HTTP/2, for more requests at once than there could be connections.</summary>
    public Uri Http2 => http2;

    public static WebApplication Build(string contender)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, 0);
            kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = HttpProtocols.Http2);
        });
        return contender switch
        {
            Bare => BareApp.Build(builder),
            SignalR => SignalRApp.Build(builder),
            _ => ActorApp.Build(builder),
        };
    }

    /// <summary>Serves until the process that started this one has gone.</summary>
    public static async Task RunAsync(string contender)
    {
        var app = Build(contender);
        app.MapGet("/usage", (bool heap) => new Usage(
            Environment.CpuUsage.TotalTime.TotalMicroseconds,
            heap ? Measure.Heap : 0,
            JitInfo.GetCompiledMethodCount()));
        await app.StartAsync();
        Console.WriteLine(string.Join(' ', app.Urls));
        await Child.OrphanedAsync();
    }

    public static async Task<WebServer> StartAsync(string contender)
    {
        var process = Child.Of("--serve", contender);
        var urls = (await process.ReadLineAsync()).Split(' ');
        var server = new WebServer(process, new() { BaseAddress = new(urls[0]) }, new(urls[1]));
        await server.UsageAsync(heap: false);
        return server;
    }

    /// <summary>The server's processor time for each of the operations that <paramref name="load"/> counts.</summary>
    public async Task<double> CpuPerOperationAsync(int turns, Func<Task<long>> load)
    {
        var (microseconds, operations) = (0.0, 0L);
        for (var turn = 0; turn < turns; turn++)
        {
            await Turns.WaitAsync();
            var before = await UsageAsync(heap: false);
            operations += await load();
            microseconds += (await UsageAsync(heap: false)).CpuMicroseconds - before.CpuMicroseconds;
        }

        return microseconds / operations;
    }

    public Task WarmUpAsync(Func<Task> load) =>
        Measure.WarmUpAsync(load, async () => (await UsageAsync(heap: false)).CompiledMethods);

    public async Task<long> HeapAsync() => (await UsageAsync(heap: true)).HeapBytes;

    public async Task<string> PostAsync(string path)
    {
        using var response = await client.PostAsync(path, null);
        return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }

    public void Dispose()
    {
        client.Dispose();
        process.Dispose();
    }

    async Task<Usage> UsageAsync(bool heap) => (await client.GetFromJsonAsync<Usage>($"/usage?heap={heap}"))!;
}
