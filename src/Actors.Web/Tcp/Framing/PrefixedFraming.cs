using System.Buffers;

namespace Actors.Web.Tcp;

internal sealed class PrefixedFraming(int prefixBytes, bool littleEndian) : TcpFraming
{
    internal override Cut Find(ReadOnlySequence<byte> buffer, int limit, long searched)
    {
        var reader = new SequenceReader<byte>(buffer);
        var length = 0UL;
        for (var i = 0; i < prefixBytes; i++)
        {
            if (!reader.TryRead(out var part))
            {
                return Cut.Incomplete;
            }

            length |= (ulong)part << ShiftOf(i);
        }

        return length > (ulong)limit ? Cut.TooBig
            : reader.Remaining < (long)length ? Cut.Incomplete
            : new((int)length, prefixBytes);
    }

    internal override byte[] Encode(ReadOnlySpan<byte> data)
    {
        if (prefixBytes < sizeof(int) && data.Length >= 1 << (8 * prefixBytes))
        {
            throw new ArgumentException(
                $"A {prefixBytes}-byte prefix cannot hold the length {data.Length}.", nameof(data));
        }

        var framed = new byte[prefixBytes + data.Length];
        for (var i = 0; i < prefixBytes; i++)
        {
            framed[i] = (byte)((ulong)data.Length >> ShiftOf(i));
        }

        data.CopyTo(framed.AsSpan(prefixBytes));
        return framed;
    }

    int ShiftOf(int index) => 8 * (littleEndian ? index : prefixBytes - 1 - index);
}
