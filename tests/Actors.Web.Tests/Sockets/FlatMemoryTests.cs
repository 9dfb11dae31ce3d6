using Actors.Web.Tests.Tcp;
using Actors.Web.Tests.WebSockets;

namespace Actors.Web.Tests.Sockets;

/// <summary>They weigh the heap, so they run alone.</summary>
[Collection(typeof(FaultTests))]
public sealed class FlatMemoryTests
{
    readonly Endless source = new();

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2Tls)]
    public async Task An_endless_stream_to_a_stalled_WebSocket_holds_flat_memory(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(
            options => options.MaxSendBufferBytes = 1, wire);
        var client = await server.ConnectAsync();
        var actor = await server.Journal.NextActorAsync();

        // An HTTP/2 client, which shares this heap, may buffer a window of up to 16 MiB.
        await AssertFlatAsync(
            actor,
            () => actor.RunAsync((socket, _) => socket.PipeBinaryAsync(source.BlocksAsync())),
            client.ReadBytesAsync,
            mebibytes: wire == Wire.Http1 ? 3 : 24);

        client.Abort();
        await source.Ended.Soon();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_endless_stream_to_a_stalled_TCP_client_holds_flat_memory(bool tls)
    {
        await using var server = await TcpServer.StartAsync(options => options.MaxSendBufferBytes = 1, tls);
        var client = await server.ConnectAsync();
        var (actor, socket) = await server.Script.NextActorAsync();

        await AssertFlatAsync(
            actor,
            () => actor.RequestAsync(new Action(() => socket.PipeAsync(source.BlocksAsync()))).AsTask(),
            () => client.ReadAsync(Endless.BlockBytes));

        client.Reset();
        await source.Ended.Soon();
    }

    [Fact]
    public async Task An_endless_stream_to_a_stalled_TCP_server_holds_flat_memory()
    {
        await using var host = await TcpServer.StartAsync();
        using var server = new BareListener();
        var caller = host.Call(server.Address, options => options.Limits.MaxSendBufferBytes = 1);
        var peer = await server.AcceptAsync();
        var socket = (await caller.NextAsync<TcpConnected>()).Socket;

        await AssertFlatAsync(
            caller.Actor,
            () => caller.RunAsync(self => self.Interleave(() => socket.PipeAsync(source.BlocksAsync()))),
            () => peer.ReadAsync(Endless.BlockBytes));

        peer.Reset();
        await source.Ended.Soon();
    }

    async Task AssertFlatAsync(ActorRef actor, Func<Task> pipe, Func<Task<byte[]>> read, int mebibytes = 3)
    {
        const int Blocks = 1024;
        var before = GC.GetTotalMemory(forceFullCollection: true);
        await pipe();
        await AssertStalledAsync(blocksRead: 0);

        // 64 MiB, so most of it was made after the stall.
        for (var block = 0; block < Blocks; block++)
        {
            Assert.Equal(block, BitConverter.ToInt32(await read()));
        }

        await AssertStalledAsync(Blocks);

        async Task AssertStalledAsync(int blocksRead)
        {
            // While the kernel still takes blocks, a weighing would count those made since its collection.
            int produced;
            long growth;
            do
            {
                await source.StalledAsync(actor, blocksRead).Soon();
                produced = source.Produced;
                growth = GC.GetTotalMemory(forceFullCollection: true) - before;
            }
            while (produced != source.Produced);

            Assert.InRange(growth, long.MinValue, mebibytes << 20);
        }
    }
}
