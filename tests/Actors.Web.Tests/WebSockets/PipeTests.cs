using System.Net.WebSockets;
using Actors.Web.Tests.Sockets;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.WebSockets;

public sealed class PipeTests
{
    [Fact]
    public async Task The_manuals_socket_pipes_another_actors_stream_and_then_closes()
    {
        await using var server = await StartCountdownAsync();
        var client = await server.ConnectAsync("/countdown");

        for (var left = 1000; left > 0; left--)
        {
            Assert.Equal($$"""{"left":{{left}}}""", await client.ReadTextAsync());
        }

        Assert.Equal(1000, await client.ReadCloseAsync());
    }

    [Fact]
    public async Task Items_keep_their_place_among_other_messages()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var (client, socket) = await OpenAsync(server);
        socket.SendBinary(new byte[16 << 20]);

        socket.SendText("before");
        var piping = socket.PipeTextAsync(AsyncEnumerable.Range(1, 2).Select(number => $"{number}"));
        socket.SendText("between");

        await client.ReadBytesAsync();
        foreach (var expected in new[] { "before", "1", "between", "2" })
        {
            Assert.Equal(expected, await client.ReadTextAsync());
        }

        Assert.True(await piping.Soon());
    }

    [Fact]
    public async Task Dropping_the_oldest_never_drops_an_item()
    {
        await using var server = await SocketServer.StartAsync<Puppet>(options =>
            (options.SendBufferFullMode, options.MaxSendBufferBytes) = (SendBufferFullMode.DropOldest, 1));
        var (client, socket) = await OpenAsync(server);
        socket.SendBinary(new byte[16 << 20]);

        var piping = socket.PipeTextAsync(AsyncEnumerable.Repeat("item", 1));
        socket.SendText("dropped");
        socket.SendText("kept");

        await client.ReadBytesAsync();
        Assert.Equal(["item", "kept"], new[] { await client.ReadTextAsync(), await client.ReadTextAsync() }.Order());
        Assert.True(await piping.Soon());
    }

    [Fact]
    public async Task Two_endless_streams_share_a_socket_and_the_actor_still_answers()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();
        await (await server.Journal.NextActorAsync()).RunAsync((socket, _) =>
        {
            socket.PipeTextAsync(AsyncEnumerable.InfiniteSequence(0, 0).Select(_ => "a".PadRight(4096)));
            socket.PipeTextAsync(AsyncEnumerable.InfiniteSequence(0, 0).Select(_ => "b".PadRight(4096)));
        });

        await client.SayAsync("echo");

        HashSet<string> missing = ["a", "b", "echo"];
        for (var read = 0; missing.Count > 0; read++)
        {
            Assert.True(read < 100_000, $"Still missing: {string.Join(", ", missing)}");
            missing.Remove((await client.ReadTextAsync()).TrimEnd());
        }
    }

    [Fact]
    public async Task A_peer_that_closes_cancels_an_idle_source()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var (client, socket) = await OpenAsync(server);
        var feed = new Feed<string>();
        var piping = socket.PipeTextAsync(feed);
        Assert.Equal(1, feed.ConsumerCount);

        await client.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default).Soon();

        Assert.False(await piping.Soon());
        Assert.Equal(0, feed.ConsumerCount);
        Assert.False(await socket.PipeTextAsync(feed).Soon());
    }

    [Fact]
    public async Task Cancelling_a_stream_takes_back_its_waiting_item_and_leaves_the_socket_open()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var (client, socket) = await OpenAsync(server);
        socket.SendBinary(new byte[16 << 20]);
        using var cancellation = new CancellationTokenSource();
        var piping = socket.PipeTextAsync(AsyncEnumerable.Repeat("item", 5), cancellation.Token);

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => piping.Soon());
        await client.ReadBytesAsync();
        Assert.Equal("open", await client.AskAsync("open"));
    }

    [Fact]
    public async Task A_source_that_fails_closes_with_1011_after_its_items()
    {
        var feed = new Feed<string>();
        await using var server = await StartRelayAsync(feed);
        var client = await server.ConnectAsync();
        Assert.Equal("first", await client.ReadTextAsync());

        feed.Push("last");
        feed.Complete(PuppetError.Banned);

        Assert.Equal("last", await client.ReadTextAsync());
        Assert.Equal(1011, await client.ReadCloseAsync());
    }

    [Fact]
    public async Task A_restart_ends_the_streams_of_the_old_instance()
    {
        await using var server = await SocketServer.StartAsync<Phoenix>();
        var (client, socket) = await OpenAsync(server);
        var piping = socket.PipeTextAsync(new Feed<string>());

        await client.SayAsync("crash");

        Assert.False(await piping.Soon());
        Assert.Equal("again", await client.AskAsync("again"));
        Assert.True(await socket.PipeTextAsync(AsyncEnumerable.Repeat("new", 1)).Soon());
        Assert.Equal("new", await client.ReadTextAsync());
    }

    [Fact]
    public async Task Shutdown_closes_a_piping_socket_with_1001()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var (client, socket) = await OpenAsync(server);
        var source = server.System.Spawn(_ => new Behavior().Stream((Watch _) => new Feed<string>().StartWith("on")));
        var piping = socket.PipeTextAsync(source.StreamAsync(new Watch()));
        Assert.Equal("on", await client.ReadTextAsync());

        var stopping = server.App.StopAsync();

        Assert.Equal(1001, await client.ReadCloseAsync());
        Assert.False(await piping.Soon());
        await stopping.Soon();
    }

    [Fact]
    public async Task An_overflow_by_other_messages_ends_a_waiting_stream()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var (_, socket) = await OpenAsync(server);
        socket.SendBinary(new byte[16 << 20]);
        var source = new Endless();
        var piping = socket.PipeBinaryAsync(source.BlocksAsync());

        socket.SendBinary(new byte[5 << 20]);

        Assert.False(await piping.Soon());
        Assert.Equal((SocketCloseReason.SendBufferFull, 1), (socket.CloseReason, source.Produced));
    }

    static async Task<(WebSocket, ActorSocket)> OpenAsync(SocketServer server) =>
        (await server.ConnectAsync(), await (await server.Journal.NextActorAsync()).SocketAsync());

    static Task<SocketServer> StartCountdownAsync() => SocketServer.StartAsync(
        app => app.MapWebSocketActor<Spectator>("/countdown"),
        builder => builder.Services.AddActors().AddActor<Launch>());

    static Task<SocketServer> StartRelayAsync(Feed<string> feed) => SocketServer.StartAsync(
        app => app.MapWebSocketActor<Relay>("/ws"), builder => builder.Services.AddSingleton(feed));

    sealed record Watch : IStreamRequest<Actor, string>;

    sealed record Tick(int Left);

    sealed record CountDown(int From) : IStreamRequest<Launch, Tick>;

    sealed class Launch : Actor
    {
        protected override Behavior Receive() => new Behavior().Stream(
            (CountDown count) => AsyncEnumerable.Sequence(count.From, 1, -1).Select(left => new Tick(left)));
    }

    // <sample:websocket-pipe>
    sealed class Spectator(ActorRef<Launch> launch) : WebSocketActor
    {
        protected override ValueTask OnStartAsync()
        {
            Interleave(async () =>
            {
                await Socket.PipeJsonAsync(launch.StreamAsync(new CountDown(1000)));
                Socket.Close();
            });
            return ValueTask.CompletedTask;
        }

        protected override Behavior Receive() => new();
    }
    // </sample>

    sealed class Relay(Feed<string> feed) : WebSocketActor
    {
        protected override async ValueTask OnStartAsync() => await Socket.PipeTextAsync(feed.StartWith("first"));

        protected override Behavior Receive() => new();
    }

    sealed class Phoenix(Journal journal) : Puppet(journal)
    {
        protected override Supervision? Supervision => global::Actors.Supervision.Restart;
    }
}
