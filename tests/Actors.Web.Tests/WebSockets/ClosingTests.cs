using System.Net.WebSockets;

namespace Actors.Web.Tests.WebSockets;

public sealed class ClosingTests
{
    static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(5);

    [Theory]
    [InlineData("crash", 1011, "RuntimeError", SystemError.RuntimeError)]
    [InlineData("stop", 1000, "", ExitReason.Normal)]
    [InlineData("ban", 1008, "Banned", PuppetError.Banned)]
    public async Task An_actor_that_ends_closes_its_socket(string command, int status, string description, Enum code)
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();

        await client.SayAsync(command);

        Assert.Equal(status, await client.ReadCloseAsync());
        Assert.Equal(description, client.CloseStatusDescription);
        await server.RequestsEndedAsync(1);
        Assert.Equal(code, (await server.Journal.NextEndingAsync()).Code);
        Assert.Equal((1, 1), (server.Journal.Started, server.Journal.Stopped));
    }

    [Fact]
    public async Task Close_follows_what_was_sent_before_it_and_stops_the_actor()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();

        Assert.Equal("goodbye", await client.AskAsync("close"));

        Assert.Equal(4001, await client.ReadCloseAsync());
        Assert.Equal(
            new(SocketCloseReason.ClosedByActor, (WebSocketCloseStatus)4001, "done"),
            await server.Journal.NextEndingAsync());
    }

    [Fact]
    public async Task Close_refuses_what_a_close_frame_cannot_carry()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();
        var socket = await (await server.Journal.NextActorAsync()).SocketAsync();

        Assert.Throws<ArgumentOutOfRangeException>(() => socket.Close((WebSocketCloseStatus)1006));
        Assert.Throws<ArgumentException>(() => socket.Close(description: new string('é', 62)));
        Assert.Equal("open", await client.AskAsync("open"));
    }

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2)]
    public async Task A_lost_connection_stops_the_actor(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var client = await server.ConnectAsync();
        await client.AskAsync("hi");

        client.Abort();

        Assert.Equal(new(SocketCloseReason.ConnectionLost, null, null), await server.Journal.NextEndingAsync());
        await server.RequestsEndedAsync(1);
    }

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2)]
    public async Task A_peer_that_ignores_a_close_is_aborted_after_the_timeout(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var client = await server.ConnectAsync();
        await client.AskAsync("close");
        await server.Journal.NextEndingAsync();
        var ended = server.RequestsEndedAsync(1);
        Assert.False(ended.IsCompleted);

        server.Clock.Advance(CloseTimeout);

        await ended;
    }

    [Fact]
    public async Task A_handler_that_outlasts_its_socket_is_cancelled_after_the_timeout()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();
        var socket = await client.HoldAsync(server.Journal);

        socket.Close();
        Assert.Equal(1000, await client.ReadCloseAsync());
        server.Clock.Advance(CloseTimeout);

        Assert.Equal(ExitReason.Kill, (await server.Journal.NextEndingAsync()).Code);
        Assert.Equal(SocketCloseReason.ClosedByActor, socket.CloseReason);
        await server.RequestsEndedAsync(1);
    }

    [Theory]
    [InlineData("crash")]
    [InlineData("stop")]
    public async Task A_stop_hook_that_hangs_keeps_its_socket_only_until_the_timeout(string command)
    {
        await using var server = await SocketServer.StartAsync<Lingerer>();
        var client = await server.ConnectAsync();
        await client.SayAsync(command);
        await server.Journal.NextEndingAsync();

        server.Clock.Advance(CloseTimeout);

        await Assert.ThrowsAsync<WebSocketException>(() => client.ReadAsync());
    }

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2)]
    public async Task A_send_after_a_protocol_error_does_not_keep_the_peer_from_reading_why(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var client = await server.ConnectAsync();
        var socket = await client.HoldAsync(server.Journal);
        await client.SendAsync(new byte[] { 0xFF }, WebSocketMessageType.Text, true, default);
        await socket.ClosingAsync();

        socket.SendText("too late");
        await (await server.ConnectAsync()).AskAsync("A round trip, in which a reset would arrive.");

        Assert.Equal(1007, await client.ReadCloseAsync());
    }

    [Fact]
    public async Task A_connection_lost_while_reading_is_paused_still_ends_its_actor()
    {
        await using var server = await SocketServer.StartAsync(
            app => app.MapWebSocketActor<Puppet>("/ws").WithOptions(options =>
                (options.MaxPendingMessages, options.CloseTimeout) = (1, TimeSpan.FromMilliseconds(1))),
            realTime: true);
        var client = await server.ConnectAsync();
        await client.SayAsync("hold");
        await server.Journal.NextNoteAsync();

        client.Abort();

        await server.RequestsEndedAsync(1);
        Assert.Equal(1, server.Journal.Stopped);
    }

    // The platform's keep-alive runs on the system clock, so this test takes its intervals in real time.
    [Fact]
    public async Task A_peer_that_answers_no_ping_is_aborted()
    {
        await using var server = await SocketServer.StartAsync<Puppet>(
            options => options.KeepAliveInterval = options.KeepAliveTimeout = TimeSpan.FromMilliseconds(50));

        // A client answers pings only while it is reading.
        await server.ConnectAsync();

        Assert.Equal(SocketCloseReason.ConnectionLost, (await server.Journal.NextEndingAsync()).Code);
        await server.RequestsEndedAsync(1);
    }

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2)]
    public async Task Stopping_the_host_closes_sockets_with_1001(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var client = await server.ConnectAsync();
        await client.AskAsync("hi");

        var stopping = server.App.StopAsync();

        Assert.Equal(1001, await client.ReadCloseAsync());
        Assert.Equal(SocketCloseReason.ShuttingDown, (await server.Journal.NextEndingAsync()).Code);
        await stopping.Soon();
    }

    [Fact]
    public async Task No_socket_opens_once_the_actors_are_shutting_down()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();

        await server.System.ShutdownAsync(default).Soon();

        Assert.Equal(503, await server.StatusAsync());
    }

    [Fact]
    public async Task A_start_hook_that_throws_closes_with_1011()
    {
        await using var server = await SocketServer.StartAsync<FalseStarter>();

        Assert.Equal(1011, await (await server.ConnectAsync()).ReadCloseAsync());
    }

    [Fact]
    public async Task An_actor_that_chooses_to_restart_keeps_its_socket()
    {
        await using var server = await SocketServer.StartAsync<Phoenix>();
        var client = await server.ConnectAsync();

        await client.SayAsync("crash");

        Assert.Equal("again", await client.AskAsync("again"));
        server.Clock.Advance(CloseTimeout);
        Assert.Equal("still", await client.AskAsync("still"));
        Assert.Equal(2, server.Journal.Started);
    }

    sealed class Lingerer(Journal journal) : Puppet(journal)
    {
        protected override async ValueTask OnStopAsync(ActorError reason)
        {
            await base.OnStopAsync(reason);
            await Journal.Release.Task;
        }
    }

    sealed class FalseStarter(Journal journal) : Puppet(journal)
    {
        protected override ValueTask OnStartAsync() => throw new InvalidOperationException("A secret.");
    }

    sealed class Phoenix(Journal journal) : Puppet(journal)
    {
        protected override Supervision? Supervision => global::Actors.Supervision.Restart;
    }
}
