using System.Net;
using System.Net.WebSockets;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;

namespace Actors.Web.Tests.WebSockets;

public sealed class HandshakeTests
{
    [Fact]
    public async Task A_plain_get_is_told_to_upgrade()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();

        using var response = await server.Http.GetAsync("/ws");

        Assert.Equal(HttpStatusCode.UpgradeRequired, response.StatusCode);
        Assert.Equal("websocket", response.Headers.Upgrade.ToString());
        Assert.Contains("\"code\":\"UpgradeRequired\"", await response.Content.ReadAsStringAsync());
        Assert.Equal(0, server.Journal.Constructed);
    }

    [Theory]
    [InlineData("http://{host}", 101)]
    [InlineData("https://{host}", 101)]
    [InlineData("https://friend.example", 101)]
    [InlineData("https://FRIEND.example:443", 101)]
    [InlineData("http://friend.example", 403)]
    [InlineData("https://friend.example:8443", 403)]
    [InlineData("https://friend.example.other.example", 403)]
    [InlineData("https://other@friend.example", 403)]
    [InlineData("http://127.0.0.1:1", 403)]
    [InlineData("null", 403)]
    public async Task Only_this_host_and_listed_origins_get_an_actor(string origin, int status)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(
            options => options.AllowedOrigins.Add("https://friend.example"));
        origin = origin.Replace("{host}", server.Http.BaseAddress.Authority);

        Assert.Equal(status, await server.StatusAsync(configure: client => client.SetRequestHeader("Origin", origin)));
        Assert.Equal(status == 101 ? 1 : 0, server.Journal.Constructed);
    }

    [Fact]
    public async Task A_star_allows_any_origin()
    {
        await using var server = await SocketServer.StartAsync<Puppet>(options => options.AllowedOrigins.Add("*"));

        Assert.Equal(101, await server.StatusAsync(configure: client => client.SetRequestHeader("Origin", "null")));
    }

    [Fact]
    public async Task Connections_past_the_limit_get_503_until_one_ends()
    {
        await using var server = await SocketServer.StartAsync(
            app =>
            {
                app.MapWebSocketActor<Puppet>("/a");
                app.MapWebSocketActor<Puppet>("/b");
                app.MapWebSocketActor<Puppet>("/own").WithOptions(options => options.MaxConnections = 1);
            },
            builder => builder.Configuration["Actors:WebSockets:MaxConnections"] = "2");
        var first = await server.ConnectAsync("/a");
        await server.ConnectAsync("/b");

        Assert.Equal(503, await server.StatusAsync("/a"));
        Assert.Equal(101, await server.StatusAsync("/own"));
        Assert.Equal(503, await server.StatusAsync("/own"));
        Assert.Equal(3, server.Journal.Constructed);

        first.Abort();
        await server.RequestsEndedAsync(3);
        Assert.Equal(101, await server.StatusAsync("/b"));
    }

    [Theory]
    [InlineData("missing", 404, Wire.Http1)]
    [InlineData("missing", 404, Wire.Http2)]
    [InlineData("banned", 400, Wire.Http1)]
    [InlineData("throw", 500, Wire.Http1)]
    [InlineData("unoffered", 500, Wire.Http1)]
    public async Task A_refused_handshake_runs_no_hooks_and_leaves_no_actor(string room, int status, Wire wire)
    {
        await using var server = await StartDoormanAsync(wire);

        Assert.Equal(status, await server.StatusAsync($"/rooms/{room}"));

        await (await server.Journal.NextActorAsync()).WaitForExitAsync().Soon();
        Assert.Equal((0, 0), (server.Journal.Started, server.Journal.Stopped));
    }

    [Fact]
    public async Task The_actor_sees_the_request_and_chooses_a_subprotocol()
    {
        await using var server = await StartDoormanAsync();

        var client = await server.ConnectAsync("/rooms/lobby?name=ada", options =>
        {
            options.AddSubProtocol("v1");
            options.AddSubProtocol("v2");
        });

        Assert.Equal("v2", client.SubProtocol);
        Assert.Equal("ada in lobby over v2", await client.ReadTextAsync());
    }

    [Fact]
    public async Task A_handshake_that_outlasts_the_request_timeout_gets_504_and_its_actor_ends()
    {
        await using var server = await StartDoormanAsync();
        var status = server.StatusAsync("/rooms/slow");
        var actor = await server.Journal.NextActorAsync();

        server.Clock.Advance(TimeSpan.FromSeconds(31));

        Assert.Equal(504, await status);
        await actor.WaitForExitAsync().Soon();
    }

    [Fact]
    public async Task A_client_that_leaves_during_the_handshake_takes_its_actor_with_it()
    {
        await using var server = await StartDoormanAsync();
        using var client = new ClientWebSocket();
        var connecting = client.ConnectAsync(server.UriOf("/rooms/slow"), default);
        var actor = await server.Journal.NextActorAsync();

        client.Abort();

        await Assert.ThrowsAnyAsync<Exception>(() => connecting);
        await actor.WaitForExitAsync().Soon();
        Assert.Equal(0, server.Journal.Started);
    }

    [Fact]
    public async Task A_handshake_that_runs_on_after_its_client_has_left_still_counts_as_a_connection()
    {
        await using var server = await SocketServer.StartAsync(
            app => app.MapWebSocketActor<Doorman>("/rooms/{room}").WithOptions(options => options.MaxConnections = 1));
        using var client = new ClientWebSocket();
        var connecting = client.ConnectAsync(server.UriOf("/rooms/deaf"), default);
        await server.Journal.NextActorAsync();
        client.Abort();
        await Assert.ThrowsAnyAsync<Exception>(() => connecting);
        await server.RequestsEndedAsync(1);

        Assert.Equal(503, await server.StatusAsync("/rooms/missing"));

        server.Journal.Release.SetResult();
        using var deadline = new CancellationTokenSource(TestApp.Deadline);
        while (await server.StatusAsync("/rooms/missing") != 404)
        {
            deadline.Token.ThrowIfCancellationRequested();
        }
    }

    [Theory]
    [InlineData("a%2Fb")]
    [InlineData("a%252fb")]
    public async Task A_route_value_with_an_ambiguous_slash_gets_400(string room)
    {
        await using var server = await StartDoormanAsync();

        Assert.Equal(400, await server.StatusAsync($"/rooms/{room}"));
        Assert.Equal(0, server.Journal.Constructed);
    }

    [Theory]
    [InlineData("int", "007", "7")]
    [InlineData("guid", "0123456789ABCDEF0123456789ABCDEF", "01234567-89ab-cdef-0123-456789abcdef")]
    public async Task A_constrained_route_value_is_canonical_like_a_key(string constraint, string room, string key)
    {
        await using var server = await SocketServer.StartAsync(
            app => app.MapWebSocketActor<Doorman>($"/rooms/{{room:{constraint}}}"));

        var client = await server.ConnectAsync($"/rooms/{room}?name=ada", options => options.AddSubProtocol("v2"));

        Assert.Equal($"ada in {key} over v2", await client.ReadTextAsync());
    }

    [Fact]
    public async Task A_constructor_that_throws_gives_500()
    {
        await using var server = await SocketServer.StartAsync<EarlyBird>();

        Assert.Equal(500, await server.StatusAsync());
    }

    [Fact]
    public async Task An_application_may_still_call_UseWebSockets()
    {
        await using var server = await SocketServer.StartAsync(app =>
        {
            app.UseWebSockets();
            app.MapGroup("/api").MapWebSocketActor<Puppet>("/ws");
        });

        Assert.Equal("hi", await (await server.ConnectAsync("/api/ws")).AskAsync("hi"));
    }

    static Task<SocketServer> StartDoormanAsync(Wire wire = Wire.Http1) =>
        SocketServer.StartAsync(app => app.MapWebSocketActor<Doorman>("/rooms/{room}"), wire: wire);

    sealed class Doorman(Journal journal) : Puppet(journal)
    {
        protected override async ValueTask OnHandshakeAsync(WebSocketHandshake handshake)
        {
            Journal.Actors.Writer.TryWrite(Self);
            await Task.Yield();
            switch (Request.RouteValues["room"])
            {
                case "missing":
                    handshake.Refuse(404);
                    break;
                case "banned":
                    handshake.Refuse(PuppetError.Banned);
                    break;
                case "throw":
                    throw new InvalidOperationException("A secret.");
                case "slow":
                    await Journal.Release.Task.WaitAsync(StoppingToken);
                    break;
                case "deaf":
                    await Journal.Release.Task;
                    break;
                default:
                    handshake.SubProtocol = "v2";
                    break;
            }
        }

        protected override ValueTask OnStartAsync()
        {
            Socket.SendText($"{Request.Query["name"]} in {Request.RouteValues["room"]} over {Socket.SubProtocol}");
            return base.OnStartAsync();
        }
    }

    sealed class EarlyBird : Puppet
    {
        public EarlyBird(Journal journal)
            : base(journal) => Socket.SendText("There is no socket yet.");
    }
}
