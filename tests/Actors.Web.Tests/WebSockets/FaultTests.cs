using System.Net.WebSockets;

namespace Actors.Web.Tests.WebSockets;

[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(FaultTests))]
public sealed class FaultTests
{
    const int MiB = 1024 * 1024;

    [Fact]
    public async Task One_of_1000_subscribers_that_stops_reading_is_closed_and_the_others_miss_nothing()
    {
        await using var server = await SocketServer.StartAsync<Puppet>(
            options => options.MaxSendBufferBytes = 64 * 1024);
        var stalled = await server.ConnectAsync();
        var stalledActor = await server.Journal.NextActorAsync();
        List<WebSocket> readers = [];
        while (readers.Count < 999)
        {
            readers.Add(await server.ConnectAsync());
            await server.Journal.NextActorAsync();
        }

        // More than the kernel will hold, so the write is stuck and every publication queues behind it.
        await stalledActor.RunAsync((socket, _) => socket.SendBinary(new byte[16 * MiB]));
        await PublishAsync(0, 5);
        var tick = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await stalledActor.RunAsync((_, self) => self.SendAfter(TimeSpan.FromSeconds(1), tick));
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        await tick.Task.Soon();

        var before = GC.GetTotalMemory(forceFullCollection: true);
        await PublishAsync(5, 45);

        // 999 sockets were sent 80 MiB.
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, 16 * MiB);
        Assert.Equal(SocketCloseReason.SendBufferFull, (await server.Journal.NextEndingAsync()).Code);
        await stalledActor.WaitForExitAsync().Soon();
        Assert.Equal(999, server.System.Groups["news"].Count);
        await stalled.ReadBytesAsync();
        Assert.Equal(1008, await stalled.ReadCloseAsync());

        async Task PublishAsync(int from, int to)
        {
            for (var i = from; i < to; i++)
            {
                var news = $"{i}".PadRight(2048);
                server.System.Groups["news"].Publish(news);
                foreach (var reader in readers)
                {
                    Assert.Equal(news, await reader.ReadTextAsync());
                }
            }
        }
    }

    [Fact]
    public async Task The_buffer_of_one_huge_message_goes_back_when_silence_follows()
    {
        await using var server = await SocketServer.StartAsync<Scale>(options => options.MaxMessageBytes = 16 * MiB);
        var fragment = new byte[MiB / 32];
        await SendOnNewSocketsAsync(2);
        var before = GC.GetTotalMemory(forceFullCollection: true);

        await SendOnNewSocketsAsync(12);

        // Sockets that kept their buffers or messages would hold 192 MiB. The shared pool keeps 2 MiB a thread.
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, 96 * MiB);

        async Task SendOnNewSocketsAsync(int count)
        {
            for (var i = 0; i < count; i++)
            {
                var client = await server.ConnectAsync();

                // In fragments, because a client masks each frame in a buffer that this process's pool would keep.
                for (var sent = fragment.Length; sent <= 16 * MiB; sent += fragment.Length)
                {
                    await client.SendAsync(fragment, WebSocketMessageType.Binary, sent == 16 * MiB, default);
                }

                Assert.Equal($"{16 * MiB}", await client.ReadTextAsync());
            }
        }
    }

    [Fact]
    public async Task In_a_storm_of_crashes_and_reconnects_no_socket_outlives_its_actor_and_no_actor_its_socket()
    {
        const int Clients = 20, Rounds = 30;
        await using var server = await SocketServer.StartAsync<Puppet>();

        await Task.WhenAll(Enumerable.Range(0, Clients).Select(seed => Task.Run(async () =>
        {
            var random = new Random(seed);
            for (var round = 0; round < Rounds; round++)
            {
                using var client = await server.ConnectAsync();
                var (crash, goodbye) = (random.Next(4) > 0, random.Next(3));
                await client.SayAsync(crash ? "crash" : "hi");
                if (goodbye == 0)
                {
                    await client.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default).Soon();
                }
                else if (goodbye == 1 && crash)
                {
                    Assert.Equal(1011, await client.ReadCloseAsync());
                }
            }
        })));

        await server.RequestsEndedAsync(Clients * Rounds);
        Assert.Equal((Clients * Rounds, Clients * Rounds), (server.Journal.Started, server.Journal.Stopped));
        Assert.Equal(0, server.System.ActorCount);
        Assert.Equal(0, server.System.Groups["news"].Count);
    }

    sealed class Scale : WebSocketActor
    {
        protected override Behavior Receive() => new Behavior()
            .On((BinaryMessage message) => Socket.SendText($"{message.Data.Length}"));
    }
}
