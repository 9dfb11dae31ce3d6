using System.IO.Pipelines;
using CsCheck;
using Microsoft.AspNetCore.Connections;
using static Actors.Web.SocketCloseReason;

namespace Actors.Web.Tests.Tcp;

/// <summary>However the bytes are split, the actor gets what reading all of them at once would give.</summary>
public sealed class FramingProperties
{
    const int Limit = 24;
    const int Runs = 200;

    // Three values make delimiters, and near misses of them, common.
    static readonly Gen<byte[]> Bytes = Gen.Byte[0, 2].Array[0, 120];
    static readonly Gen<int[]> Splits = Gen.OneOf(Gen.Int[1, 3], Gen.Int[1, 60]).Array[1, 12];

    int[] pieces;

    [Fact]
    public Task Delimited_messages_are_the_same_under_any_split() => CheckAsync(
        seed: 1,
        Gen.Select(Gen.Byte[0, 2].Array[1, 4], Bytes),
        input => (TcpFraming.Delimited(input.Item1), input.Item2),
        (input, outcome) => outcome.AssertIs(input.Item2, rest => rest.AsSpan().IndexOf(input.Item1) switch
        {
            >= 0 and <= Limit and var end => (0, end, input.Item1.Length),
            _ => rest.Length >= Limit + input.Item1.Length ? (0, int.MaxValue, 0) : null,
        }));

    [Fact]
    public Task Length_prefixed_messages_are_the_same_under_any_split() => CheckAsync(
        seed: 2,
        Gen.Select(Gen.Int[1, 8], Gen.Bool, Gen.Byte.Array[0, Limit + 2].Array[0, 6], Gen.Int[0, 3]).Select(
            (size, little, messages, missing) => (Size: size, Little: little, Wire: messages
                .SelectMany(message => InOrder([(byte)message.Length, .. new byte[size - 1]], little).Concat(message))
                .SkipLast(missing)
                .ToArray())),
        input => (TcpFraming.LengthPrefixed(input.Size, input.Little), input.Wire),
        (input, outcome) => outcome.AssertIs(input.Wire, rest =>
            rest.Length < input.Size ? null : (input.Size, InOrder(rest[..input.Size], input.Little)[0], 0)));

    [Fact]
    public Task Messages_of_exactly_n_bytes_are_the_same_under_any_split() => CheckAsync(
        seed: 3,
        Gen.Select(Gen.Int[1, Limit + 2], Gen.Byte.Array[0, 120]),
        input => (TcpFraming.Exactly(input.Item1), input.Item2),
        (input, outcome) => outcome.AssertIs(input.Item2, _ => (0, input.Item1, 0)));

    [Fact]
    public Task Messages_of_at_most_n_bytes_add_up_to_the_stream() => CheckAsync(
        seed: 4,
        Gen.Select(Gen.Int[1, 2 * Limit], Gen.Byte.Array[0, 120]),
        input => (TcpFraming.AtMost(input.Item1), input.Item2),
        (input, outcome) =>
        {
            Assert.All(outcome.Messages, message => Assert.InRange(message.Length, 1, Math.Min(input.Item1, Limit)));
            Assert.Equal(input.Item2, outcome.Messages.SelectMany(message => message));
            Assert.Equal(ClosedByPeer, outcome.End);
        });

    [Fact]
    public Task Messages_of_at_least_n_bytes_add_up_to_all_but_a_short_tail() => CheckAsync(
        seed: 5,
        Gen.Select(Gen.Int[1, Limit], Gen.Byte.Array[0, 120]),
        input => (TcpFraming.AtLeast(input.Item1), input.Item2),
        (input, outcome) =>
        {
            var received = outcome.Messages.SelectMany(message => message).ToArray();
            Assert.All(outcome.Messages, message => Assert.InRange(message.Length, input.Item1, Limit));
            Assert.Equal(input.Item2[..received.Length], received);
            Assert.InRange(input.Item2.Length - received.Length, 0, input.Item1 - 1);
            Assert.Equal(received.Length == input.Item2.Length ? ClosedByPeer : IncompleteMessage, outcome.End);
        });

    [Fact]
    public Task A_handler_chooses_the_length_of_the_next_message_under_any_split() => CheckAsync(
        seed: 6,
        Gen.Byte[1, 9].Array[0, 120],
        wire => (TcpFraming.Exactly(1), wire),
        (wire, outcome) =>
        {
            var next = 1;
            outcome.AssertIs(wire, rest =>
            {
                (var length, next) = (next, rest[0]);
                return (0, length, 0);
            });
        },
        (socket, message) => socket.Framing = TcpFraming.Exactly(message[0]));

    /// <summary>Turns the bytes of a number from lowest first to the given order, or back.</summary>
    static byte[] InOrder(byte[] number, bool little) => little ? number : [.. Enumerable.Reverse(number)];

    async Task CheckAsync<T>(
        uint seed,
        Gen<T> inputs,
        Func<T, (TcpFraming Framing, byte[] Wire)> prepare,
        Action<T, Outcome> assert,
        Action<TcpSocket, byte[]> handle = null)
    {
        await using var server = await TcpServer.StartAsync(
            options => options.MaxMessageBytes = Limit, listen: tcp => tcp.Use(next => c => SplitAsync(c, next)));
        var random = new PCG(1, seed);
        for (var run = 0; run < Runs; run++)
        {
            var input = inputs.Generate(random, null, out _);
            var (framing, wire) = prepare(input);
            List<byte[]> messages = [];
            pieces = Splits.Generate(random, null, out _);
            server.Script.OnStart = socket => Task.FromResult(socket.Framing = framing);
            server.Script.OnMessage = async (socket, message) =>
            {
                await Task.Yield();
                messages.Add(message);
                handle?.Invoke(socket, message);
            };

            using var client = await server.ConnectAsync();
            await client.SayAsync(wire);
            await client.FinishAsync();

            var outcome = new Outcome(messages, (await server.Script.NextEndingAsync()).Code);
            if (Record.Exception(() => assert(input, outcome)) is { } failure)
            {
                Assert.Fail($"Run {run}: {Check.Print(input)} in pieces of {Check.Print(pieces)}.\n{failure}");
            }
        }
    }

    // The kernel joins small writes as it likes. So this takes all that the socket brings, and hands it on in the
    // chosen pieces, each only once the reader has looked at everything before it.
    async Task SplitAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        using var all = new MemoryStream();
        await connection.Transport.Input.CopyToAsync(all);
        var pipe = new Pipe(new(pauseWriterThreshold: 1, resumeWriterThreshold: 1, minimumSegmentSize: 1));
        connection.Transport = new Duplex(pipe.Reader, connection.Transport.Output);
        await Task.WhenAll(FeedAsync(all.ToArray(), pieces), next(connection));

        async Task FeedAsync(ReadOnlyMemory<byte> rest, int[] sizes)
        {
            for (var i = 0; !rest.IsEmpty; i++)
            {
                var size = Math.Min(sizes[i % sizes.Length], rest.Length);
                await pipe.Writer.WriteAsync(rest[..size]);
                rest = rest[size..];
            }

            await pipe.Writer.CompleteAsync();
        }
    }

    sealed record Duplex(PipeReader Input, PipeWriter Output) : IDuplexPipe;

    sealed record Outcome(List<byte[]> Messages, Enum End)
    {
        /// <param name="wire">All the bytes.</param>
        /// <param name="first">Says where the first message of some bytes lies, or null if they do not tell.</param>
        public void AssertIs(byte[] wire, Func<byte[], (int Before, int Length, int After)?> first)
        {
            List<byte[]> expected = [];
            var end = ClosedByPeer;
            while (wire.Length > 0 && end == ClosedByPeer)
            {
                switch (first(wire))
                {
                    case { Length: > Limit }:
                        end = MessageTooBig;
                        break;
                    case var (before, length, after) when before + length + after <= wire.Length:
                        expected.Add(wire[before..(before + length)]);
                        wire = wire[(before + length + after)..];
                        break;
                    default:
                        end = IncompleteMessage;
                        break;
                }
            }

            Assert.Equal(expected, Messages);
            Assert.Equal(end, End);
        }
    }
}
