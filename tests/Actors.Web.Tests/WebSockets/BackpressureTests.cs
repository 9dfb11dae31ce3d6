using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.WebSockets;

public sealed class BackpressureTests
{
    [Theory]
    [InlineData(5, 1_000_000)]
    [InlineData(1_000_000, 5 * 24)]
    public async Task Reading_pauses_while_the_actor_is_behind_and_nothing_is_lost(int messages, int bytes)
    {
        var meter = new Meter();
        await using var server = await SocketServer.StartAsync(
            app => app.MapWebSocketActor<Laggard>("/ws").WithJsonMessages<Work>().WithOptions(options =>
                (options.MaxPendingMessages, options.MaxPendingBytes) = (messages, bytes)),
            builder => builder.Services.AddSingleton(meter)
                .ConfigureHttpJsonOptions(json => json.SerializerOptions.Converters.Add(meter)));
        var client = await server.ConnectAsync();

        for (var i = 1000; i < 1500; i++)
        {
            await client.SayAsync($$"""{"type":"job","id":{{i}}}""");
        }

        await meter.FiveRead.Task.Soon();
        server.Journal.Release.SetResult();
        for (var i = 1000; i < 1500; i++)
        {
            Assert.Equal($"{i}", await client.ReadTextAsync());
        }

        Assert.Equal(5, meter.LongestLead);
    }

    [Fact]
    public async Task A_message_that_finds_the_mailbox_full_waits_for_room_even_if_its_peer_has_closed()
    {
        await using var server = await SocketServer.StartAsync(
            app => app.MapWebSocketActor<Puppet>("/ws"),
            builder => builder.Configuration["Actors:MailboxLimit"] = "2");
        var client = await server.ConnectAsync();
        var actor = await server.Journal.NextActorAsync();
        var socket = await actor.SocketAsync();
        actor.Send(new TextMessage("hold"));
        await server.Journal.NextNoteAsync();
        Assert.True(actor.TrySend("a") && actor.TrySend("b"));
        Assert.False(actor.TrySend("c"));

        await client.SayAsync("mine");
        await client.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
        await socket.ClosingAsync();
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        server.Journal.Release.SetResult();
        Assert.Equal("a", await client.ReadTextAsync());
        Assert.Equal("b", await client.ReadTextAsync());
        server.Clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal("mine", await client.ReadTextAsync());
        Assert.Equal(1000, await client.ReadCloseAsync());
    }

    [Fact]
    public async Task A_closing_peer_whose_last_replies_overflow_gets_1008_and_not_its_own_status()
    {
        await using var server = await SocketServer.StartAsync<Puppet>();
        var client = await server.ConnectAsync();
        var socket = await client.HoldAsync(server.Journal);
        await client.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
        await socket.ClosingAsync();

        Flood(socket);

        Assert.InRange((await ReadNumbersAsync(client)).Count, 1, 999);
        Assert.Equal(WebSocketCloseStatus.PolicyViolation, client.CloseStatus);
    }

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2)]
    public async Task A_peer_that_falls_behind_gets_an_unbroken_prefix_and_then_1008(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        var client = await server.ConnectAsync();

        await FloodAsync(await server.Journal.NextActorAsync());

        Assert.Equal(SocketCloseReason.SendBufferFull, (await server.Journal.NextEndingAsync()).Code);
        var received = await ReadNumbersAsync(client);
        Assert.Equal(Enumerable.Range(0, received.Count), received);
        Assert.Equal(WebSocketCloseStatus.PolicyViolation, client.CloseStatus);
    }

    [Theory]
    [InlineData(Wire.Http1)]
    [InlineData(Wire.Http2)]
    public async Task A_peer_that_never_reads_again_is_aborted(Wire wire)
    {
        await using var server = await SocketServer.StartAsync<Puppet>(wire: wire);
        await server.ConnectAsync();
        await FloodAsync(await server.Journal.NextActorAsync());

        server.Clock.Advance(TimeSpan.FromSeconds(5));

        await server.RequestsEndedAsync(1);
    }

    [Fact]
    public async Task Dropping_the_oldest_keeps_the_socket_open_and_the_newest_in_order()
    {
        await using var server = await SocketServer.StartAsync<Puppet>(
            options => options.SendBufferFullMode = SendBufferFullMode.DropOldest);
        var client = await server.ConnectAsync();
        var actor = await server.Journal.NextActorAsync();

        await FloodAsync(actor);
        actor.Send("end");

        var received = await ReadNumbersAsync(client);
        Assert.InRange(received.Count, 1, 999);
        Assert.Equal(received.Order(), received);
        Assert.Equal(999, received[^1]);
        Assert.Equal("open", await client.AskAsync("open"));
    }

    static Task FloodAsync(ActorRef actor) => actor.RunAsync((socket, _) => Flood(socket));

    // 64 MiB: far more than the send buffer and the kernel's buffers hold together.
    static void Flood(ActorSocket socket)
    {
        var message = new byte[64 * 1024];
        for (var i = 0; i < 1000; i++)
        {
            BitConverter.TryWriteBytes(message, i);
            socket.SendBinary(message);
        }
    }

    static async Task<List<int>> ReadNumbersAsync(WebSocket client)
    {
        List<int> numbers = [];
        while (await client.ReadAsync() is (WebSocketMessageType.Binary, var data))
        {
            numbers.Add(BitConverter.ToInt32(data));
        }

        return numbers;
    }

    [JsonDerivedType(typeof(Job), "job")]
    abstract record Work;

    sealed record Job(int Id) : Work;

    /// <summary>Sees each job as it is read, and records how far reading gets ahead of handling.</summary>
    sealed class Meter : JsonConverter<int>
    {
        int lead;

        public int LongestLead { get; private set; }

        public TaskCompletionSource FiveRead { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Handled() => Interlocked.Decrement(ref lead);

        public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            LongestLead = Math.Max(LongestLead, Interlocked.Increment(ref lead));
            if (LongestLead == 5)
            {
                FiveRead.TrySetResult();
            }

            return reader.GetInt32();
        }

        public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value);
    }

    sealed class Laggard(Journal journal, Meter meter) : WebSocketActor
    {
        protected override Behavior Receive() => new Behavior().On(async (Job job) =>
        {
            await journal.Release.Task;
            meter.Handled();
            Socket.SendText($"{job.Id}");
        });
    }
}
