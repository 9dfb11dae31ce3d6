using System.Buffers;
using System.IO.Pipelines;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Actors.Web.Sockets;

namespace Actors.Web.Tcp;

/// <summary>The reading half of a TCP connection, whichever side opened it: it cuts bytes into messages.</summary>
internal abstract class TcpTransport(PipeReader input, TcpFraming framing, int maxMessageBytes) : Transport
{
    /// <summary>How many bytes the framing has seen without finding a message, while the reader waits.</summary>
    long searched;

    public required EndPoint? RemoteEndPoint { get; init; }

    public required X509Certificate2? RemoteCertificate { get; init; }

    // The cut and the change share a lock. So either the cut sees the new framing, or the change sees that bytes are
    // waiting, and wakes the reader to look at them again.
    public TcpFraming Framing
    {
        get => Volatile.Read(ref framing);
        set
        {
            lock (this)
            {
                framing = value;
                if (searched > 0)
                {
                    searched = 0;
                    input.CancelPendingRead();
                }
            }
        }
    }

    protected PipeReader Input => input;

    public override async Task<Closure> ReadAsync(ReceiveQueue queue)
    {
        try
        {
            while (true)
            {
                await queue.WaitForRoomAsync();
                if (Take(await input.ReadAsync(), queue) is { } closure)
                {
                    return closure;
                }
            }
        }
        catch (Exception exception)
        {
            return Closure.Lost(exception);
        }
        finally
        {
            lock (this)
            {
                searched = 0;
            }
        }
    }

    public override async Task SkipToCloseAsync()
    {
        try
        {
            ReadResult read;
            do
            {
                read = await input.ReadAsync();
                input.AdvanceTo(read.Buffer.End);
            }
            while (!read.IsCompleted);
        }
        catch (Exception)
        {
            // The connection was ending anyway, for a reason that the actor already has.
        }
    }

    /// <summary>Posts the first message, if all of it is there. Returns the end, if that is what comes next.</summary>
    Closure? Take(ReadResult read, ReceiveQueue queue)
    {
        var (buffer, length) = (read.Buffer, read.Buffer.Length);
        Cut cut;
        lock (this)
        {
            cut = length == 0 ? Cut.Incomplete : framing.Find(buffer, maxMessageBytes, searched);
            searched = cut == Cut.Incomplete ? length : 0;
        }

        if (cut == Cut.Incomplete || cut == Cut.TooBig)
        {
            input.AdvanceTo(buffer.Start, buffer.End);
            return cut == Cut.TooBig ? Closure.TooBig(maxMessageBytes)
                : !read.IsCompleted ? null
                : length > 0 ? Closure.Incomplete(length)
                : Closure.ByPeer();
        }

        var message = new TcpMessage(buffer.Slice(cut.Prefix, cut.Length).ToArray());
        input.AdvanceTo(buffer.GetPosition(cut.Prefix + cut.Length + cut.Suffix));
        if (read.IsCanceled)
        {
            // The pipe takes the rest for bytes that have been looked at, and would wait for new ones.
            input.CancelPendingRead();
        }

        queue.Post(message, cut.Length);
        return null;
    }
}
