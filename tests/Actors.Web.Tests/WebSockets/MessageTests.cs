using System.Net.WebSockets;
using System.Text;

namespace Actors.Web.Tests.WebSockets;

public sealed class MessageTests
{
    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http1Tls)]
    [InlineData(Wire.Http2)]
    [InlineData(Wire.Http2Tls)]
    [InlineData(Wire.TestServer)]
    public async Task Text_and_binary_are_echoed_and_the_close_is_answered(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var client = await server.ConnectAsync();
        var bytes = new byte[100_000];
        new Random(1).NextBytes(bytes);

        Assert.Equal("héllo 🎭", await client.AskAsync("héllo 🎭"));
        Assert.Equal("", await client.AskAsync(""));
        await client.SayAsync(bytes);
        Assert.Equal(bytes, await client.ReadBytesAsync());
        await client.CloseOutputAsync((WebSocketCloseStatus)4000, "bye", default);

        Assert.Equal(4000, await client.ReadCloseAsync());
        Assert.Equal(
            new(SocketCloseReason.ClosedByPeer, (WebSocketCloseStatus)4000, "bye"),
            await server.Journal.NextEndingAsync());
    }

    [Fact]
    public async Task Messages_keep_their_order_and_those_sent_before_a_close_are_answered()
    {
        await using var server = await SocketServer.StartAsync<Yielder>();
        var client = await server.ConnectAsync();

        for (var i = 0; i < 2000; i++)
        {
            await client.SayAsync($"{i}");
        }

        await client.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);

        for (var i = 0; i < 2000; i++)
        {
            Assert.Equal($"{i}", await client.ReadTextAsync());
        }

        Assert.Equal(1000, await client.ReadCloseAsync());
    }

    [Fact]
    public async Task Fragments_arrive_as_one_message_even_when_they_split_a_character()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();
        var text = string.Concat(Enumerable.Repeat("a🎭", 3000));

        foreach (var fragment in Encoding.UTF8.GetBytes(text).Chunk(1003).Prepend([]))
        {
            await client.SendAsync(fragment, WebSocketMessageType.Text, endOfMessage: false, default);
        }

        Assert.Equal(text, await client.AskAsync(""));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(4096)]
    [InlineData(1024 * 1024)]
    public async Task A_message_at_the_limit_is_handled_and_one_byte_more_closes_with_1009(int limit)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(options => options.MaxMessageBytes = limit);
        var client = await server.ConnectAsync();

        await client.SayAsync(new byte[limit]);
        Assert.Equal(limit, (await client.ReadBytesAsync()).Length);
        await client.SayAsync(new byte[limit + 1]);

        Assert.Equal(1009, await client.ReadCloseAsync());
        Assert.Equal(SocketCloseReason.MessageTooBig, (await server.Journal.NextEndingAsync()).Code);
    }

    [Fact]
    public async Task An_oversized_message_is_refused_before_it_has_ended()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();

        await client.SendAsync(new byte[8 << 20], WebSocketMessageType.Binary, endOfMessage: false, default).Soon();

        Assert.Equal(1009, await client.ReadCloseAsync());
    }

    [Fact]
    public async Task Text_that_is_not_UTF8_closes_with_1007()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();

        await client.SendAsync(new byte[] { 0xC3, 0x28 }, WebSocketMessageType.Text, endOfMessage: true, default);

        Assert.Equal(1007, await client.ReadCloseAsync());
        Assert.Equal(SocketCloseReason.ConnectionLost, (await server.Journal.NextEndingAsync()).Code);
    }

    [Fact]
    public async Task A_message_without_a_handler_is_a_dead_letter_and_the_socket_stays_open()
    {
        await using var server = await SocketServer.StartAsync<Yielder>();
        var client = await server.ConnectAsync();

        await client.SayAsync([1, 2, 3]);

        Assert.Equal("still here", await client.AskAsync("still here"));
        Assert.Equal(1, server.System.DeadLetters.Count);
    }

    [Fact]
    public async Task Published_text_and_bytes_reach_every_member_in_order()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        WebSocket[] clients = [await server.ConnectAsync(), await server.ConnectAsync()];
        await Task.WhenAll(clients.Select(client => client.AskAsync("joined")));

        server.System.Groups["news"].Publish("text");
        server.System.Groups["news"].Publish(new byte[] { 1, 2 });

        foreach (var client in clients)
        {
            Assert.Equal("text", await client.ReadTextAsync());
            Assert.Equal([1, 2], await client.ReadBytesAsync());
        }
    }

    sealed class Yielder : WebSocketActor
    {
        protected override Behavior Receive() => new Behavior().On(async (TextMessage message) =>
        {
            await Task.Yield();
            Socket.SendText(message.Text);
        });
    }
}
