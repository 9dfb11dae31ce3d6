using System.Buffers;

namespace Actors.Web.Tcp;

internal sealed class CountedFraming(int least, int most) : TcpFraming
{
    internal override Cut Find(ReadOnlySequence<byte> buffer, int limit, long searched) =>
        least > limit ? Cut.TooBig
        : buffer.Length < least ? Cut.Incomplete
        : new((int)Math.Min(buffer.Length, Math.Min(most, limit)));

    internal override byte[] Encode(ReadOnlySpan<byte> data) => data.ToArray();
}
