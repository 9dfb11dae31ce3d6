using System.Collections.Concurrent;
using System.Net.WebSockets;
using System.Text;

namespace Benchmarks;

/// <summary>The least that does the job: a lock for each counter, and a loop for each socket.</summary>
internal static class BareApp
{
    public static WebApplication Build(WebApplicationBuilder builder)
    {
        ConcurrentDictionary<string, LockedCounter> counters = [];
        ConcurrentDictionary<WebSocket, bool> sockets = [];
        var app = builder.Build();
        app.UseRouting().UseWebSockets();
        app.MapPost("/counters/{key}/add", (string key) => counters.GetOrAdd(key, static _ => new()).Next());
        app.Map("/socket", async context =>
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            sockets[socket] = true;
            var buffer = new byte[256];
            while (await socket.ReceiveAsync(buffer.AsMemory(), default)
                is { MessageType: not WebSocketMessageType.Close } part)
            {
                await socket.SendAsync(buffer.AsMemory(0, part.Count), part.MessageType, part.EndOfMessage, default);
            }
        });
        app.MapPost("/publish", async (int count) =>
        {
            for (var i = 0; i < count; i++)
            {
                var payload = Encoding.UTF8.GetBytes(SocketClient.Payload).AsMemory();
                foreach (var (socket, _) in sockets)
                {
                    await socket.SendAsync(payload, WebSocketMessageType.Text, endOfMessage: true, default);
                }
            }
        });
        return app;
    }

    sealed class LockedCounter
    {
        long total;

        public long Next()
        {
            lock (this)
            {
                return ++total;
            }
        }
    }
}
