using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace RestDemo.Tests;

/// <summary>A client of one of the demo's sockets.</summary>
sealed class DemoSocket : IDisposable
{
    readonly ClientWebSocket socket = new() { Options = { CollectHttpResponseDetails = true } };

    public WebSocketCloseStatus? CloseStatus => socket.CloseStatus;

    /// <summary>A refused handshake throws an <see cref="HttpRequestException"/> with its status.</summary>
    public static async Task<DemoSocket> ConnectAsync(Uri address)
    {
        var client = new DemoSocket();
        try
        {
            await client.socket.ConnectAsync(new UriBuilder(address) { Scheme = "ws" }.Uri, default)
                .WaitAsync(DemoApp.Patience);
            return client;
        }
        catch (WebSocketException refusal) when (client.socket.HttpStatusCode >= HttpStatusCode.BadRequest)
        {
            using (client)
            {
                throw new HttpRequestException(refusal.Message, refusal, client.socket.HttpStatusCode);
            }
        }
    }

    public Task SendAsync(string text) => SendAsync(WebSocketMessageType.Text, Encoding.UTF8.GetBytes(text));

    public Task SendAsync(WebSocketMessageType type, byte[] data) =>
        socket.SendAsync(new ArraySegment<byte>(data), type, endOfMessage: true, default);

    public Task BidAsync(string bidder, decimal amount) =>
        SendAsync(JsonSerializer.Serialize(new { type = "bid", bidder, amount }));

    public async Task<(WebSocketMessageType Type, byte[] Data)> ReceiveAsync(TimeSpan? patience = null)
    {
        var (message, buffer) = (new List<byte>(), new ArraySegment<byte>(new byte[1024]));
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, default).WaitAsync(patience ?? DemoApp.Patience);
            message.AddRange(buffer[..part.Count]);
        }
        while (!part.EndOfMessage);

        return (part.MessageType, [.. message]);
    }

    public async Task<LotState> LotAsync() =>
        (await ReceiveAsync("lot")).GetProperty("lot").Deserialize<LotState>(JsonSerializerOptions.Web);

    public async Task<string> ErrorCodeAsync() => (await ReceiveAsync("error")).GetProperty("code").GetString();

    public void Dispose() => socket.Dispose();

    async Task<JsonElement> ReceiveAsync(string type)
    {
        var message = JsonElement.Parse((await ReceiveAsync()).Data);
        Assert.Equal(type, message.GetProperty("type").GetString());
        return message;
    }
}
