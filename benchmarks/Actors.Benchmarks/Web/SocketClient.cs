using System.Net.WebSockets;
using System.Text;

namespace Benchmarks;

/// <summary>One client for all the servers. To SignalR it speaks the JSON hub protocol.</summary>
internal sealed class SocketClient : IDisposable
{
    public const string Payload = "The quick brown fox jumps over the lazy dog, twice.";

    static readonly byte[] Plain = Encoding.UTF8.GetBytes(Payload);
    static readonly byte[] HubHandshake = Encoding.UTF8.GetBytes("{\"protocol\":\"json\",\"version\":1}\u001e");
    static readonly byte[] HubCall =
        Encoding.UTF8.GetBytes($"{{\"type\":1,\"target\":\"Echo\",\"arguments\":[\"{Payload}\"]}}\u001e");

    readonly ClientWebSocket socket = new();
    readonly byte[] buffer = new byte[4096];
    readonly bool hub;

    SocketClient(bool hub) => this.hub = hub;

    /// <summary>Each has had one echo, so its server knows of it.</summary>
    public static async Task<SocketClient[]> ConnectAsync(WebServer server, string contender, int count)
    {
        var address = new UriBuilder(server.Client.BaseAddress!) { Scheme = "ws", Path = "/socket" }.Uri;
        var clients =
            Enumerable.Range(0, count).Select(_ => new SocketClient(contender == WebServer.SignalR)).ToArray();
        var few = new ParallelOptions { MaxDegreeOfParallelism = 32 };
        await Parallel.ForEachAsync(clients, few, async (client, token) =>
        {
            await client.socket.ConnectAsync(address, server.Client, token);
            if (client.hub)
            {
                await client.SendAsync(HubHandshake);
            }

            await client.EchoAsync();
        });
        return clients;
    }

    public async Task EchoAsync()
    {
        await SendAsync(hub ? HubCall : Plain);
        await ReceiveAsync(1);
    }

    /// <summary>Reads until the payload has come so many times. A hub may put several in one message.</summary>
    public async Task ReceiveAsync(int payloads)
    {
        var (seen, length) = (0, 0);
        while (seen < payloads)
        {
            var part = await socket.ReceiveAsync(buffer.AsMemory(length), default);
            Measure.Check(part.MessageType == WebSocketMessageType.Text, "the server closed a socket");
            length += part.Count;
            if (part.EndOfMessage)
            {
                (seen, length) = (seen + buffer.AsSpan(0, length).Count(Plain), 0);
            }
        }

        Measure.Check(seen, payloads);
    }

    public void Dispose() => socket.Dispose();

    ValueTask SendAsync(Memory<byte> text) => socket.SendAsync(text, WebSocketMessageType.Text, true, default);
}
