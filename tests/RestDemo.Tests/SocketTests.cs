using System.Net.WebSockets;

namespace RestDemo.Tests;

public sealed class SocketTests : IAsyncDisposable
{
    readonly DemoApp demo = new();

    public ValueTask DisposeAsync() => demo.DisposeAsync();

    [Theory]
    [InlineData(WebSocketMessageType.Text, new byte[] { 0xC3, 0xA9 })]
    [InlineData(WebSocketMessageType.Binary, new byte[] { 0, 0xFF })]
    public async Task Echo_returns_a_message_as_it_came(WebSocketMessageType type, byte[] data)
    {
        using var socket = await demo.ConnectAsync("echo");

        await socket.SendAsync(type, data);

        var echo = await socket.ReceiveAsync();
        Assert.Equal(type, echo.Type);
        Assert.Equal(data, echo.Data);
    }

    [Fact]
    public async Task Everyone_sees_each_change_and_only_the_bidder_sees_a_refusal()
    {
        var lot = await demo.OpenAsync(durationSeconds: 60);
        var led = lot with { Price = 120, Leader = "Ada", BidCount = 1 };
        using var bidder = await demo.ConnectAsync();
        using var watcher = await demo.ConnectAsync();
        Assert.Equal([lot, lot], [await bidder.LotAsync(), await watcher.LotAsync()]);

        await bidder.BidAsync("Ada", 100);
        Assert.Equal("BidTooLow", await bidder.ErrorCodeAsync());
        await bidder.BidAsync("Ada", 120);
        Assert.Equal([led, led], [await bidder.LotAsync(), await watcher.LotAsync()]);

        demo.Clock.Advance(TimeSpan.FromSeconds(60));
        Assert.Equal(led with { Closed = true }, await bidder.LotAsync());
        Assert.Equal(led with { Closed = true }, await watcher.LotAsync());
        await bidder.BidAsync("Ada", 500);
        Assert.Equal("Closed", await bidder.ErrorCodeAsync());
    }

    [Fact]
    public async Task Watchers_that_connect_during_bidding_miss_and_repeat_no_change()
    {
        await demo.OpenAsync();
        var connecting = Task.WhenAll(Enumerable.Range(0, 40).Select(_ => Task.Run(async () =>
        {
            var socket = await demo.ConnectAsync();
            return (Socket: socket, First: await socket.LotAsync());
        })));

        // Bids go straight to the actor, to land in the short gap between a watcher's joining and its asking.
        var bids = 0;
        while (!connecting.IsCompleted && bids < 5000)
        {
            await demo.Lots["vase"].RequestAsync(new PlaceBid("Ada", 100 + ++bids));
        }

        var watchers = await connecting;
        demo.Clock.Advance(TimeSpan.FromSeconds(600));
        await Task.WhenAll(watchers.Select(async watcher =>
        {
            using var socket = watcher.Socket;
            for (var count = watcher.First.BidCount + 1; count <= bids; count++)
            {
                Assert.Equal(count, (await socket.LotAsync()).BidCount);
            }

            Assert.True((await socket.LotAsync()).Closed);
        }));
    }

    [Theory]
    [InlineData("{", "InvalidMessage")]
    [InlineData("""{"type":"open"}""", "InvalidMessage")]
    [InlineData("""{"type":"bid","amount":500}""", "InvalidMessage")]
    [InlineData("""{"type":"bid","bidder":"Grace","amount":"500"}""", "InvalidMessage")]
    [InlineData("""{"type":"bid","bidder":"Grace","amount":-1}""", "InvalidField")]
    public async Task A_bad_message_gets_an_error_and_the_socket_still_works(string message, string code)
    {
        using var socket = await WatchNewLotAsync();

        await socket.SendAsync(message);
        await socket.BidAsync("Ada", 120);

        Assert.Equal(code, await socket.ErrorCodeAsync());
        Assert.Equal("Ada", (await socket.LotAsync()).Leader);
    }

    [Fact]
    public async Task A_message_over_the_limit_closes_the_socket()
    {
        using var socket = await WatchNewLotAsync();

        await socket.BidAsync(new('a', Limits.BodyBytes), 120);

        await socket.ReceiveAsync();
        Assert.Equal(WebSocketCloseStatus.MessageTooBig, socket.CloseStatus);
    }

    async Task<DemoSocket> WatchNewLotAsync()
    {
        var lot = await demo.OpenAsync();
        var socket = await demo.ConnectAsync();
        Assert.Equal(lot, await socket.LotAsync());
        return socket;
    }
}
