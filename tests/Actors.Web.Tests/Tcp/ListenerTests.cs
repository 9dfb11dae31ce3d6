using System.Net.Sockets;
using Actors.Web.Tests.Sockets;
using Actors.Web.Tests.WebSockets;
using Microsoft.Extensions.Options;

namespace Actors.Web.Tests.Tcp;

public sealed class ListenerTests
{
    public static TheoryData<bool> Tls => [false, true];

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task A_peer_that_has_finished_sending_gets_every_reply_however_slow_the_actor(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        server.Script.OnMessage = async (socket, data) =>
        {
            await Task.Yield();
            server.Clock.Advance(TimeSpan.FromMinutes(1));
            socket.Send(data);
        };
        var client = await server.ConnectAsync();

        await client.SayAsync("a\nb\nc\n");
        await client.FinishAsync();

        Assert.Equal("abc", Script.Text(await client.ReadToEndAsync()));
        Assert.Equal(SocketCloseReason.ClosedByPeer, (await server.Script.NextEndingAsync()).Code);
        await server.ConnectionEndedAsync();
        Assert.Empty(server.Host.Logs);
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task The_actor_knows_its_peer(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var client = await server.ConnectAsync();

        var (_, socket) = await server.Script.NextActorAsync();

        Assert.Equal(client.Socket.LocalEndPoint, socket.RemoteEndPoint);
        Assert.Equal(tls ? SocketServer.Certificate.Value : null, socket.RemoteCertificate);
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task Close_follows_what_was_sent_before_it_and_stops_the_actor(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var client = await server.ConnectAsync();
        var (_, socket) = await server.Script.NextActorAsync();

        socket.Send(new byte[16 << 20]);
        socket.Send("end"u8);
        socket.Close();
        socket.Send("too late"u8);

        Assert.Equal("end", Script.Text((await client.ReadToEndAsync()).AsMemory(16 << 20)));
        client.Dispose();
        await server.ConnectionEndedAsync();
        Assert.Equal(SocketCloseReason.ClosedByActor, socket.CloseReason);
        Assert.Equal(0, server.Host.System.ActorCount);
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task A_reset_stops_the_actor(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var client = await server.ConnectAsync();
        await client.SayAsync("hi\n");
        await client.ExpectAsync("hi\n");

        client.Reset();

        Assert.Equal(SocketCloseReason.ConnectionLost, (await server.Script.NextEndingAsync()).Code);
        await server.ConnectionEndedAsync();
    }

    [Fact]
    public async Task A_handler_that_throws_closes_the_connection()
    {
        await using var server = await TcpServer.StartAsync();
        server.Script.OnMessage = (_, _) => throw new InvalidOperationException("A secret.");
        var client = await server.ConnectAsync();

        await client.SayAsync("hi\n");

        Assert.Empty(await client.ReadToEndAsync());
        Assert.Equal(SystemError.RuntimeError, (await server.Script.NextEndingAsync()).Code);
        await server.ConnectionEndedAsync();
    }

    [Fact]
    public async Task An_actor_that_cannot_be_constructed_closes_the_connection()
    {
        await using var server = await TcpServer.StartAsync(listen: tcp => tcp.UseTcpActor<Needy>(Script.Lines));

        Assert.Empty(await (await server.ConnectAsync()).ReadToEndAsync());

        await server.ConnectionEndedAsync();
        Assert.Contains(nameof(Uri), Assert.Single(server.Host.Logs).Exception.Message);
    }

    [Fact]
    public async Task A_connection_over_the_limit_is_reset_until_another_has_ended()
    {
        await using var server = await TcpServer.StartAsync(options => options.MaxConnections = 1);
        var first = await server.ConnectAsync();
        await server.Script.NextActorAsync();

        var refusal = await Record.ExceptionAsync(async () => await (await server.ConnectAsync()).ReadAsync(1));

        Assert.True(refusal is IOException or SocketException, $"{refusal}");
        await server.ConnectionEndedAsync();
        Assert.Equal(1, server.Host.System.ActorCount);
        first.Dispose();
        await server.ConnectionEndedAsync();
        var third = await server.ConnectAsync();
        await third.SayAsync("hi\n");
        await third.ExpectAsync("hi\n");
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task A_busy_actor_holds_its_peer_back_and_loses_nothing(bool tls)
    {
        const int Blocks = 1024;
        await using var server = await TcpServer.StartAsync(tls: tls);
        var (release, received) = (new TaskCompletionSource(), new List<int>());
        server.Script.OnStart = socket => Task.FromResult(socket.Framing = TcpFraming.Exactly(Endless.BlockBytes));
        server.Script.OnMessage = (_, data) =>
        {
            received.Add(BitConverter.ToInt32(data));
            return release.Task;
        };
        var (client, source) = (await server.ConnectAsync(), new Endless());
        var sending = Task.Run(async () =>
        {
            await foreach (var block in source.BlocksAsync().Take(Blocks))
            {
                await client.SayAsync(block.ToArray());
            }

            await client.FinishAsync();
        });

        await source.StalledAsync(server.Host.System.Spawn(_ => new Behavior().On((object _) => { }))).Soon();
        release.SetResult();

        await sending.Soon();
        Assert.Equal(SocketCloseReason.ClosedByPeer, (await server.Script.NextEndingAsync()).Code);
        Assert.Equal(Enumerable.Range(0, Blocks), received);
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task A_peer_that_stops_reading_is_closed_and_then_cut_off(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        await server.ConnectAsync();
        var (_, socket) = await server.Script.NextActorAsync();

        socket.Send(new byte[16 << 20]);
        socket.Send(new byte[5 << 20]);

        Assert.Equal(SocketCloseReason.SendBufferFull, socket.CloseReason);
        server.Clock.Advance(TimeSpan.FromSeconds(5));
        await server.ConnectionEndedAsync();
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task A_handler_that_awaits_an_endless_stream_learns_that_its_peer_has_gone(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var source = new Endless();
        server.Script.OnMessage = (socket, _) => socket.PipeAsync(source.BlocksAsync());
        var client = await server.ConnectAsync();
        await client.SayAsync("go\n");
        await client.FinishAsync();
        await client.ReadAsync(256 * Endless.BlockBytes);

        client.Reset();

        await source.Ended.Soon();
        await server.ConnectionEndedAsync();
    }

    [Theory]
    [MemberData(nameof(Tls))]
    public async Task Stopping_the_host_closes_connections(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var client = await server.ConnectAsync();
        await client.SayAsync("hi\n");
        await client.ExpectAsync("hi\n");

        var stopping = server.Host.App.StopAsync();

        Assert.Empty(await client.ReadToEndAsync());
        client.Dispose();
        Assert.Equal(SocketCloseReason.ShuttingDown, (await server.Script.NextEndingAsync()).Code);
        await stopping.Soon();
    }

    [Theory]
    [InlineData("MaxConnections", "0")]
    [InlineData("MaxMessageBytes", "2000000000")]
    [InlineData("MaxSendBufferBytes", "0")]
    [InlineData("SendBufferFullMode", "7")]
    [InlineData("CloseTimeout", "00:00:00")]
    public async Task A_setting_out_of_range_fails_at_start_up_by_name(string key, string value)
    {
        var error = await Assert.ThrowsAsync<OptionsValidationException>(
            () => TcpServer.StartAsync(configure: builder => builder.Configuration[$"Actors:Tcp:{key}"] = value));

        Assert.Contains($"Actors:Tcp:{key}", error.Message);
    }

    [Fact]
    public async Task A_listeners_own_options_are_checked_too()
    {
        var error = await Assert.ThrowsAsync<OptionsValidationException>(
            () => TcpServer.StartAsync(options => options.MaxMessageBytes = 0));

        Assert.Contains("MaxMessageBytes must be from 1", error.Message);
    }

    sealed class Needy(Uri unregistered) : TcpActor
    {
        protected override Behavior Receive() => new Behavior().On((TcpMessage _) => GC.KeepAlive(unregistered));
    }
}
