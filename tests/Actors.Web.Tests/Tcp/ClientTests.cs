using Actors.Web.Tests.Sockets;
using Actors.Web.Tests.WebSockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Actors.Web.Tests.Tcp;

public sealed class ClientTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_client_actor_talks_to_a_server_actor_and_its_own_close_is_final(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var caller = server.Call(
            server.Address, options => (options.Tls, options.Reconnect) = (tls ? TcpServer.ClientTls : null, true));
        var socket = (await caller.NextAsync<TcpConnected>()).Socket;
        Assert.Equal(server.Address, socket.RemoteEndPoint);
        Assert.Equal(tls ? SocketServer.Certificate.Value : null, socket.RemoteCertificate);

        socket.Send("hi"u8, Script.Lines);
        Assert.Equal("hi", Script.Text((await caller.NextAsync<TcpMessage>()).Data));
        socket.Close();

        Assert.Equal(new(SocketCloseReason.ClosedByActor, null), await caller.NextAsync<SocketClosed>());
        Assert.Equal(SocketCloseReason.ClosedByPeer, (await server.Script.NextEndingAsync()).Code);
    }

    [Fact]
    public async Task A_certificate_that_is_not_trusted_fails_the_attempt()
    {
        await using var server = await TcpServer.StartAsync(tls: true);

        var closed = await server.Call(server.Address, options => options.Tls = new() { TargetHost = "localhost" })
            .NextAsync<SocketClosed>();

        Assert.Equal(SocketCloseReason.ConnectFailed, closed.Reason.Code);
        Assert.Contains("certificate", closed.Reason.Message);
    }

    [Fact]
    public async Task An_attempt_that_hangs_times_out()
    {
        await using var host = await TcpServer.StartAsync();
        using var silent = new BareListener();
        var caller = host.Call(silent.Address, options => options.Tls = TcpServer.ClientTls);
        await silent.AcceptAsync();

        host.Clock.Advance(TimeSpan.FromSeconds(30));

        Assert.Contains("did not open within 00:00:30", (await caller.NextAsync<SocketClosed>()).Reason.Message);
    }

    [Fact]
    public async Task The_pause_doubles_to_its_limit_and_starts_over_only_after_a_lasting_connection()
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener(listening: false);
        var caller = host.Call(
            server.Address, options => (options.Reconnect, options.MaxBackoff) = (true, TimeSpan.FromSeconds(6)));
        foreach (var seconds in new[] { 1, 2, 4, 6 })
        {
            host.Clock.Advance(await NextPauseAsync(SocketCloseReason.ConnectFailed, seconds));
        }

        var pause = await NextPauseAsync(SocketCloseReason.ConnectFailed, seconds: 6);
        server.Listen();
        foreach (var (lasts, seconds) in new[] { (5, 6), (6, 1) })
        {
            host.Clock.Advance(pause);
            var peer = await server.AcceptAsync();
            await caller.NextAsync<TcpConnected>();
            host.Clock.Advance(TimeSpan.FromSeconds(lasts));
            peer.Reset();
            pause = await NextPauseAsync(SocketCloseReason.ConnectionLost, seconds);
        }

        async Task<TimeSpan> NextPauseAsync(SocketCloseReason reason, int seconds)
        {
            var closed = await caller.NextAsync<SocketClosed>();
            Assert.Equal(reason, closed.Reason.Code);
            Assert.InRange(closed.ReconnectsIn.Value.TotalSeconds, 0.8 * seconds, seconds);
            return closed.ReconnectsIn.Value;
        }
    }

    [Fact]
    public async Task Shutdown_ends_the_pause_before_reconnecting()
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener(listening: false);
        var caller = host.Call(server.Address, options => options.Reconnect = true);
        await caller.NextAsync<SocketClosed>();

        await host.Host.App.StopAsync().Soon();

        var closed = await caller.NextAsync<SocketClosed>();
        Assert.Equal((SocketCloseReason.ShuttingDown, null), (closed.Reason.Code, closed.ReconnectsIn));
    }

    [Theory]
    [InlineData("12345\n", SocketCloseReason.MessageTooBig)]
    [InlineData("123", SocketCloseReason.IncompleteMessage)]
    [InlineData("", SocketCloseReason.ClosedByPeer)]
    public async Task The_closed_notice_follows_the_last_whole_message(string tail, SocketCloseReason reason)
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener();
        var caller = host.Call(server.Address, options => options.Limits.MaxMessageBytes = 4);
        var peer = await server.AcceptAsync();

        await peer.SayAsync($"1234\n{tail}");
        await peer.FinishAsync();

        await caller.NextAsync<TcpConnected>();
        Assert.Equal("1234", Script.Text((await caller.NextAsync<TcpMessage>()).Data));
        Assert.Equal(reason, (await caller.NextAsync<SocketClosed>()).Reason.Code);
    }

    [Fact]
    public async Task A_server_that_ignores_a_close_is_cut_off_after_the_timeout()
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener();
        var caller = host.Call(server.Address);
        var socket = (await caller.NextAsync<TcpConnected>()).Socket;

        socket.Send(new byte[16 << 20]);
        socket.Close();
        host.Clock.Advance(TimeSpan.FromSeconds(5));

        Assert.Equal(SocketCloseReason.ClosedByActor, (await caller.NextAsync<SocketClosed>()).Reason.Code);
    }

    [Fact]
    public async Task After_disposing_the_connection_the_actor_hears_no_more_of_it()
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener();
        var caller = host.Call(server.Address, options => options.Reconnect = true);
        var peer = await server.AcceptAsync();
        await caller.NextAsync<TcpConnected>();

        await caller.RunAsync(async _ =>
        {
            await peer.SayAsync("unwanted\n");
            caller.Connection.Dispose();
        });

        Assert.Empty(await peer.ReadToEndAsync());
        peer.Dispose();
        await host.Host.App.StopAsync().Soon();
        Assert.Equal(0, caller.Unread);
    }

    [Fact]
    public async Task A_restart_closes_the_connection_and_the_new_instance_hears_only_of_its_own()
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener();
        var caller = host.Call(server.Address);
        var first = await server.AcceptAsync();
        await caller.NextAsync<TcpConnected>();

        await Assert.ThrowsAsync<ActorException>(() => caller.RunAsync(async _ =>
        {
            await first.SayAsync("old\n");
            throw new InvalidOperationException();
        }));

        Assert.Empty(await first.ReadToEndAsync());
        await (await server.AcceptAsync()).SayAsync("new\n");
        await caller.NextAsync<TcpConnected>();
        Assert.Equal("new", Script.Text((await caller.NextAsync<TcpMessage>()).Data));
    }

    [Fact]
    public async Task A_keyed_actor_is_not_passivated_while_it_is_connected()
    {
        using var server = new BareListener();
        await using var host = await TcpServer.StartAsync(configure: builder => builder.Services.AddSingleton(server)
            .AddActors().AddKeyedActor<Device>(options => options.IdleTimeout = TimeSpan.FromMinutes(1)));
        var devices = host.Host.Services.GetRequiredService<KeyedActors<Device>>();
        await devices["connected"].RequestAsync(new Wake(Connects: true));
        await devices["idle"].RequestAsync(new Wake(Connects: false));
        using var peer = await server.AcceptAsync();
        var passivated = devices["idle"].WaitForExitAsync();

        // The server accepts before the client knows of it, and until then the clock could time the attempt out.
        await peer.SayAsync("open\n");
        await peer.ExpectAsync("open");

        host.Clock.Advance(TimeSpan.FromMinutes(10));

        await passivated.Soon();
        await peer.SayAsync("still\n");
        await peer.ExpectAsync("still");
    }

    [Fact]
    public async Task Tls_needs_the_servers_name()
    {
        await using var host = await TcpServer.StartAsync();
        var connector = host.Host.Services.GetRequiredService<TcpConnector>();

        await new Caller(host.Host.System, _ => null).RunAsync(self => Assert.Contains(
            "Tls.TargetHost",
            Assert.Throws<OptionsValidationException>(
                () => connector.Connect(self, host.Address, Script.Lines, options => options.Tls = new())).Message));
    }

    sealed record Wake(bool Connects) : IRequest<Device>;

    sealed class Device(TcpConnector connector, BareListener server) : Actor
    {
        TcpSocket socket;

        protected override Behavior Receive() => new Behavior()
            .On((Wake wake) => { _ = wake.Connects ? connector.Connect(this, server.Address, Script.Lines) : null; })
            .On((TcpConnected connected) => { socket = connected.Socket; })
            .On((TcpMessage message) => socket.Send(message.Data.Span));
    }
}
