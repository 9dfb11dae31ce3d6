using System.Buffers;

namespace Actors.Web.Tcp;

internal sealed class DelimitedFraming(byte[] delimiter) : TcpFraming
{
    internal override Cut Find(ReadOnlySequence<byte> buffer, int limit, long searched)
    {
        // Searching only the new bytes keeps a peer that sends one at a time from costing quadratic work.
        var from = Math.Max(0, searched - (delimiter.Length - 1));
        var longest = (long)limit + delimiter.Length;
        var reader = new SequenceReader<byte>(buffer.Slice(from, Math.Min(buffer.Length, longest) - from));
        return reader.TryReadTo(out ReadOnlySequence<byte> before, delimiter)
            ? new((int)(from + before.Length), Suffix: delimiter.Length)
            : buffer.Length >= longest ? Cut.TooBig : Cut.Incomplete;
    }

    internal override byte[] Encode(ReadOnlySpan<byte> data)
    {
        byte[] framed = [.. data, .. delimiter];
        return framed.AsSpan().IndexOf(delimiter) == data.Length
            ? framed
            : throw new ArgumentException("The message holds its delimiter, so the peer would read two.", nameof(data));
    }
}
