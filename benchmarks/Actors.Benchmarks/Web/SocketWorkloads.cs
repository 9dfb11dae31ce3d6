namespace Benchmarks;

internal static class SocketWorkloads
{
    static readonly string[] Contenders = [Workload.Ours, WebServer.Bare, WebServer.SignalR];

    public static IEnumerable<Workload> All =>
    [
        new Workload("socket-echo", "WebSocket echo, 64 connections",
            [new("µs of server CPU an echo", Comparison.Cost)],
            Contenders, [WebServer.Bare], EchoAsync).WithMoreRounds(),
        new("socket-broadcast", "Broadcast to 1,000 sockets",
            [new("µs of server CPU a delivery", Comparison.Cost), new("the same in bursts of 20", Comparison.Cost)],
            Contenders, [WebServer.SignalR], BroadcastAsync),
        new("socket-idle", "10,000 idle sockets", [new("bytes of heap each", Comparison.Overhead)],
            Contenders, [WebServer.Bare], IdleAsync),
    ];

    static async Task<double[]> EchoAsync(string contender)
    {
        using var server = await WebServer.StartAsync(contender);
        var clients = await SocketClient.ConnectAsync(server, contender, 64);
        await server.WarmUpAsync(() => LoadAsync(seconds: 0.5));
        return [await server.CpuPerOperationAsync(turns: 32, () => LoadAsync(seconds: 0.2))];

        async Task<long> LoadAsync(double seconds) => (await Task.WhenAll(
            clients.Select(client => Measure.RepeatAsync(TimeSpan.FromSeconds(seconds), client.EchoAsync)))).Sum();
    }

    static async Task<double[]> BroadcastAsync(string contender)
    {
        using var server = await WebServer.StartAsync(contender);
        var clients = await SocketClient.ConnectAsync(server, contender, 1000);
        await server.WarmUpAsync(() => LoadAsync(burst: 2, seconds: 0.5));
        return
        [
            await server.CpuPerOperationAsync(turns: 6, () => LoadAsync(burst: 1, seconds: 0.2)),
            await server.CpuPerOperationAsync(turns: 6, () => LoadAsync(burst: 20, seconds: 0.2)),
        ];

        async Task<long> LoadAsync(int burst, double seconds) =>
            (long)burst * clients.Length * await Measure.RepeatAsync(TimeSpan.FromSeconds(seconds), () => Task.WhenAll(
            [
                .. clients.Select(client => client.ReceiveAsync(burst)), server.PostAsync($"/publish?count={burst}"),
            ]));
    }

    static async Task<double[]> IdleAsync(string contender)
    {
        using var server = await WebServer.StartAsync(contender);
        var first = await SocketClient.ConnectAsync(server, contender, 10);
        var before = await server.HeapAsync();
        var clients = await SocketClient.ConnectAsync(server, contender, 10_000);
        var after = await server.HeapAsync();
        await Task.WhenAll(first.Concat(clients[..10]).Select(client => client.EchoAsync()));
        GC.KeepAlive(clients);
        return [(after - before) / (double)clients.Length];
    }
}
