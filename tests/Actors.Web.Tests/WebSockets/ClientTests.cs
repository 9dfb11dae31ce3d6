using System.Net.WebSockets;
using System.Text.Json.Serialization;
using System.Threading.Channels;
using Actors.Web.Tests.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Actors.Web.Tests.WebSockets;

public sealed class ClientTests
{
    readonly Channel<Visit> visits = Channel.CreateUnbounded<Visit>();

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http1Tls)]
    public async Task A_client_actor_talks_to_a_server_actor(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var trusted = SocketServer.Certificate.Value;
        var caller = Call(server, options => options.OnConnecting = socket =>
            socket.RemoteCertificateValidationCallback = (_, seen, _, _) => trusted.Equals(seen));
        var socket = (await caller.NextAsync<WebSocketConnected>()).Socket;

        socket.SendText("héllo");
        socket.SendBinary(new byte[] { 1, 2 });
        socket.SendText("close");

        Assert.Equal("héllo", (await caller.NextAsync<TextMessage>()).Text);
        Assert.Equal([1, 2], (await caller.NextAsync<BinaryMessage>()).Data.ToArray());
        Assert.Equal("goodbye", (await caller.NextAsync<TextMessage>()).Text);
        Assert.Equal(new(new(SocketCloseReason.ClosedByPeer, "done"), null), await caller.NextAsync<SocketClosed>());
        Assert.Equal((WebSocketCloseStatus)4001, socket.CloseStatus);
    }

    [Fact]
    public async Task The_handshake_carries_the_origin_the_subprotocols_and_the_headers()
    {
        await using var server = await StartBareAsync();
        var caller = Call(server, options =>
        {
            options.Origin = "https://example.com";
            options.SubProtocols.Add("v2");
            options.SubProtocols.Add("v1");
            options.Headers["X-Key"] = "k";
        });

        var headers = (await NextVisitAsync()).Headers;

        Assert.Equal(
            ("https://example.com", "v2, v1", "k"),
            (headers["Origin"], headers["Sec-WebSocket-Protocol"], headers["X-Key"]));
        Assert.DoesNotContain("Sec-WebSocket-Extensions", headers.Keys);
        Assert.Equal("v1", (await caller.NextAsync<WebSocketConnected>()).Socket.SubProtocol);
    }

    [Fact]
    public async Task Compressed_messages_arrive_whole_and_the_limit_counts_them_inflated()
    {
        await using var server = await StartBareAsync();
        var caller = Call(server, options => (options.Compression, options.Limits.MaxMessageBytes) = (true, 50_000));
        var (peer, headers) = await NextVisitAsync();
        Assert.Contains("permessage-deflate", headers["Sec-WebSocket-Extensions"]);
        var socket = (await caller.NextAsync<WebSocketConnected>()).Socket;

        foreach (var text in new[] { "a", "", new string('b', 4096), new string('c', 50_000) })
        {
            await peer.SayAsync(text);
            Assert.Equal(text, (await caller.NextAsync<TextMessage>()).Text);
            socket.SendText(text);
            Assert.Equal(text, await peer.ReadTextAsync());
        }

        await peer.SayAsync(new string('d', 50_001));
        Assert.Equal(1009, await peer.ReadCloseAsync());
        Assert.Equal(SocketCloseReason.MessageTooBig, (await caller.NextAsync<SocketClosed>()).Reason.Code);
    }

    [Fact]
    public async Task An_unreadable_JSON_message_arrives_as_text_and_the_server_is_not_answered()
    {
        await using var server = await StartBareAsync();
        var caller = Call(server, options => options.UseJsonMessages<News>());
        var (peer, _) = await NextVisitAsync();
        var socket = (await caller.NextAsync<WebSocketConnected>()).Socket;

        await peer.SayAsync("""{"type":"error"}""");
        await peer.SayAsync("""{"cents":5,"type":"price"}""");

        Assert.Equal("""{"type":"error"}""", (await caller.NextAsync<TextMessage>()).Text);
        socket.SendJson(await caller.NextAsync<Price>());
        Assert.Equal("""{"type":"price","cents":5}""", await peer.ReadTextAsync());
    }

    [Fact]
    public async Task A_refused_handshake_is_a_notice_that_names_the_status()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();

        var closed = await Call(server, options => options.Origin = "https://example.com").NextAsync<SocketClosed>();

        Assert.Equal((SocketCloseReason.ConnectFailed, null), (closed.Reason.Code, closed.ReconnectsIn));
        Assert.Contains("403", closed.Reason.Message);
    }

    [Fact]
    public async Task A_certificate_that_is_not_trusted_fails_the_attempt()
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: Wire.Http1Tls);

        var closed = await Call(server).NextAsync<SocketClosed>();

        Assert.Equal(SocketCloseReason.ConnectFailed, closed.Reason.Code);
        Assert.Contains("certificate", closed.Reason.Message);
    }

    [Fact]
    public async Task The_closed_notice_follows_every_message_even_for_an_actor_slower_than_the_close_timeout()
    {
        await using var server = await StartBareAsync();
        var caller = Call(server);
        var (peer, _) = await NextVisitAsync();
        var socket = (await caller.NextAsync<WebSocketConnected>()).Socket;
        var holding = caller.RunAsync(_ => server.Journal.Release.Task);
        await peer.SayAsync("1");
        await peer.SayAsync("2");
        await peer.SayAsync("3");
        await peer.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
        await socket.ClosingAsync();

        server.Clock.Advance(TimeSpan.FromSeconds(15));
        server.Journal.Release.SetResult();

        await holding;
        foreach (var text in new[] { "1", "2", "3" })
        {
            Assert.Equal(text, (await caller.NextAsync<TextMessage>()).Text);
        }

        Assert.Equal(SocketCloseReason.ClosedByPeer, (await caller.NextAsync<SocketClosed>()).Reason.Code);
    }

    [Fact]
    public async Task An_actor_that_stops_closes_after_what_it_sent()
    {
        await using var server = await StartBareAsync();
        var caller = Call(server, options => options.Reconnect = true);
        var (peer, _) = await NextVisitAsync();
        var socket = (await caller.NextAsync<WebSocketConnected>()).Socket;

        await caller.RunAsync(self =>
        {
            socket.SendText("bye");
            self.Stop();
        });

        Assert.Equal("bye", await peer.ReadTextAsync());
        Assert.Equal(1000, await peer.ReadCloseAsync());
    }

    [Fact]
    public async Task Shutdown_closes_with_1001_and_tells_the_actor()
    {
        await using var server = await StartBareAsync();
        await using var host = await SocketServer.StartAsync(_ => { });
        var caller = new Caller(host.System, self =>
            ConnectorOf(host).Connect(self, server.UriOf("/ws"), options => options.Reconnect = true));
        var (peer, _) = await NextVisitAsync();
        await caller.NextAsync<WebSocketConnected>();

        var stopping = host.App.StopAsync();

        Assert.Equal(1001, await peer.ReadCloseAsync());
        var closed = await caller.NextAsync<SocketClosed>();
        Assert.Equal((SocketCloseReason.ShuttingDown, null), (closed.Reason.Code, closed.ReconnectsIn));
        await stopping.Soon();
    }

    [Fact]
    public async Task Mistakes_in_the_call_are_thrown_at_the_caller()
    {
        await using var server = await StartBareAsync();
        var (connector, uri) = (ConnectorOf(server), server.UriOf("/ws"));
        Actor actor = null;

        await Call(server).RunAsync(self =>
        {
            actor = self;
            Assert.Contains("ws://", Assert.Throws<ArgumentException>(
                () => connector.Connect(self, server.Http.BaseAddress)).Message);
            Assert.Throws<ArgumentException>(() => connector.Connect(self, uri, o => o.SubProtocols.Add("a b")));
            Assert.Throws<ArgumentException>(() => connector.Connect(self, uri, o => o.Headers["a b"] = "c"));
            AssertInvalid("Headers[X-Key]", options => options.Headers["X-Key"] = "k\r\n X-Other: 1");
            AssertInvalid("MaxBackoff", options => options.Backoff = TimeSpan.FromHours(1));
            AssertInvalid("MaxMessageBytes", options => options.Limits.MaxMessageBytes = 0);
        });

        Assert.Contains("outside its turn", Assert.Throws<InvalidOperationException>(
            () => connector.Connect(actor, uri)).Message);

        void AssertInvalid(string name, Action<WebSocketConnectOptions> configure) => Assert.Contains(
            name, Assert.Throws<OptionsValidationException>(() => connector.Connect(actor, uri, configure)).Message);
    }

    [Fact]
    public async Task The_manuals_ticker_subscribes_again_after_reconnecting_and_keeps_its_state()
    {
        await using var server = await StartBareAsync();
        var ticker = server.System.Spawn<Ticker>(server.UriOf("/ws"));
        var (first, _) = await NextVisitAsync();
        Assert.Equal("subscribe after 0", await first.ReadTextAsync());
        await first.SayAsync("""{"type":"price","cents":5}""");
        await first.CloseAsync(WebSocketCloseStatus.EndpointUnavailable, null, default).Soon();
        await Task.Run(async () =>
        {
            while (await ticker.RequestAsync(new IsLive()))
            {
                await Task.Yield();
            }
        }).Soon();

        server.Clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal("subscribe after 1", await (await NextVisitAsync()).Socket.ReadTextAsync());
    }

    static WebSocketConnector ConnectorOf(SocketServer host) =>
        host.App.Services.GetRequiredService<WebSocketConnector>();

    static Caller Call(SocketServer server, Action<WebSocketConnectOptions> configure = null) =>
        new(server.System, self => ConnectorOf(server).Connect(self, server.UriOf("/ws"), configure));

    Task<Visit> NextVisitAsync() => visits.Reader.ReadAsync().AsTask().Soon();

    /// <summary>A server without actors, whose side of each socket the test plays.</summary>
    Task<SocketServer> StartBareAsync() => SocketServer.StartAsync(app =>
    {
        app.UseWebSockets();
        app.Map("/ws", async (HttpContext context) =>
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync(new WebSocketAcceptContext
            {
                SubProtocol = context.WebSockets.WebSocketRequestedProtocols.LastOrDefault(),
                DangerousEnableCompression = true,
            });
            visits.Writer.TryWrite(new(socket, context.Request.Headers.ToDictionary(h => h.Key, h => $"{h.Value}")));
            await Task.Delay(Timeout.Infinite, app.Lifetime.ApplicationStopping)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
    });

    sealed record Visit(WebSocket Socket, Dictionary<string, string> Headers);

    // <sample:websocket-client>
    [JsonDerivedType(typeof(Price), "price")]
    abstract record News;

    sealed record Price(int Cents) : News;

    sealed record IsLive : IRequest<Ticker, bool>;

    sealed class Ticker(WebSocketConnector connector, Uri exchange) : Actor
    {
        readonly List<Price> prices = [];
        bool live;

        protected override ValueTask OnStartAsync()
        {
            connector.Connect(this, exchange, options =>
            {
                options.Reconnect = true;
                options.UseJsonMessages<News>();
            });
            return ValueTask.CompletedTask;
        }

        protected override Behavior Receive() => new Behavior()
            .On((WebSocketConnected connected) =>
            {
                connected.Socket.SendText($"subscribe after {prices.Count}");
                live = true;
            })
            .On((Price price) => prices.Add(price))
            .On((SocketClosed _) => live = false)
            .Answer((IsLive _) => live);
    }
    // </sample>
}
