using Actors.Web.Tests.WebSockets;

namespace Actors.Web.Tests.Tcp;

public sealed class FramingTests
{
    [Fact]
    public async Task The_start_hook_chooses_the_framing_of_bytes_that_came_before_it_ended()
    {
        await using var server = await TcpServer.StartAsync();
        var sent = new TaskCompletionSource();
        server.Script.OnStart = async socket =>
        {
            await sent.Task;
            socket.Framing = TcpFraming.Exactly(3);
        };
        var client = await server.ConnectAsync();
        server.Script.OnMessage = (socket, data) => Task.Run(() => socket.Send(data, TcpFraming.Delimited("|"u8)));

        await client.SayAsync("a\nbc\nd");
        await (await server.ConnectAsync()).SayAsync("A connection, in whose time the bytes arrive.");
        sent.SetResult();

        await client.ExpectAsync("a\nb|c\nd|");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_new_framing_applies_to_bytes_that_are_already_waiting(bool tls)
    {
        await using var server = await TcpServer.StartAsync(tls: tls);
        var client = await server.ConnectAsync();
        var (actor, socket) = await server.Script.NextActorAsync();
        await client.SayAsync("line\nabcde");
        await client.ExpectAsync("line\n");

        await actor.RequestAsync(new Action(() => socket.Framing = TcpFraming.Exactly(2)));

        await client.ExpectAsync("ab\ncd\n");
        await client.SayAsync("f");
        await client.ExpectAsync("ef\n");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_message_may_be_larger_than_the_servers_read_buffer(bool tls)
    {
        const int Length = 3 << 20;
        await using var server = await TcpServer.StartAsync(options => options.MaxMessageBytes = Length, tls);
        var client = await server.ConnectAsync();

        await client.SayAsync(new string('x', Length) + "\n");

        Assert.Equal((byte)'\n', (await client.ReadAsync(Length + 1))[^1]);
    }

    [Fact]
    public async Task A_length_over_the_limit_closes_before_the_message_has_come()
    {
        await using var server = await TcpServer.StartAsync();
        server.Script.OnStart = socket => Task.FromResult(socket.Framing = TcpFraming.LengthPrefixed(8));

        await (await server.ConnectAsync()).SayAsync(BitConverter.GetBytes(ulong.MaxValue));

        Assert.Equal(
            new(SocketCloseReason.MessageTooBig, "A message may hold at most 1048576 bytes."),
            await server.Script.NextEndingAsync());
    }

    [Fact]
    public async Task Sending_adds_the_marks_and_refuses_a_message_that_they_cannot_hold()
    {
        await using var server = await TcpServer.StartAsync();
        var client = await server.ConnectAsync();
        var (_, socket) = await server.Script.NextActorAsync();

        Assert.Throws<ArgumentException>(() => socket.Send("a\nb"u8, Script.Lines));
        Assert.Throws<ArgumentException>(() => socket.Send("a-"u8, TcpFraming.Delimited("--"u8)));
        Assert.Throws<ArgumentException>(() => socket.Send(new byte[256], TcpFraming.LengthPrefixed(1)));
        socket.Send([7], TcpFraming.LengthPrefixed());
        socket.Send([8], TcpFraming.LengthPrefixed(2, littleEndian: true));
        await socket.PipeAsync(AsyncEnumerable.Repeat<ReadOnlyMemory<byte>>(new byte[] { 9 }, 2), Script.Lines).Soon();

        Assert.Equal([0, 0, 0, 1, 7, 1, 0, 8, 9, 10, 9, 10], await client.ReadAsync(12));
    }

    [Fact]
    public void A_framing_that_could_cut_nothing_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => TcpFraming.AtMost(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => TcpFraming.AtLeast(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => TcpFraming.Exactly(-1));
        Assert.Throws<ArgumentOutOfRangeException>(() => TcpFraming.LengthPrefixed(9));
        Assert.Throws<ArgumentException>(() => TcpFraming.Delimited([]));
    }
}
