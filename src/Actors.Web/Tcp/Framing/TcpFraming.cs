using System.Buffers;
using Actors.Web.Tcp;

namespace Actors.Web;

/// <summary>
/// How a TCP connection's bytes are cut into messages. No message is longer than
/// <see cref="TcpActorOptions.MaxMessageBytes"/>: one that would have to be closes the connection.
/// </summary>
public abstract class TcpFraming
{
    private protected TcpFraming()
    {
    }

    /// <summary>A message is whatever has arrived, up to a number of bytes.</summary>
    /// <param name="bytes">At least 1.</param>
    public static TcpFraming AtMost(int bytes) => new CountedFraming(1, Positive(bytes));

    /// <summary>A message is whatever has arrived, once that is a number of bytes.</summary>
    /// <param name="bytes">At least 1.</param>
    public static TcpFraming AtLeast(int bytes) => new CountedFraming(Positive(bytes), int.MaxValue);

    /// <summary>Each message has the same number of bytes.</summary>
    /// <param name="bytes">At least 1.</param>
    public static TcpFraming Exactly(int bytes) => new CountedFraming(Positive(bytes), bytes);

    /// <summary>Each message is followed by a delimiter.</summary>
    /// <param name="delimiter">One byte or more, such as <c>"\r\n"u8</c>.</param>
    public static TcpFraming Delimited(ReadOnlySpan<byte> delimiter) => delimiter.IsEmpty
        ? throw new ArgumentException("A delimiter has at least one byte.", nameof(delimiter))
        : new DelimitedFraming(delimiter.ToArray());

    /// <summary>Each message follows its length, an unsigned number that does not count itself.</summary>
    /// <param name="prefixBytes">The size of the number, from 1 to 8.</param>
    /// <param name="littleEndian">Whether its lowest byte comes first. The default is network order.</param>
    public static TcpFraming LengthPrefixed(int prefixBytes = 4, bool littleEndian = false)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(prefixBytes, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(prefixBytes, sizeof(ulong));
        return new PrefixedFraming(prefixBytes, littleEndian);
    }

    /// <summary>Finds the message at the start of a buffer.</summary>
    /// <param name="buffer">One byte or more.</param>
    /// <param name="limit">The length of the longest message.</param>
    /// <param name="searched">How much of this buffer an earlier call found incomplete.</param>
    internal abstract Cut Find(ReadOnlySequence<byte> buffer, int limit, long searched);

    /// <summary>A copy of a message, with whatever marks it out.</summary>
    internal abstract byte[] Encode(ReadOnlySpan<byte> data);

    static int Positive(int bytes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(bytes, 1);
        return bytes;
    }
}
