using System.IO.Pipelines;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Actors.Web.Sockets;

namespace Actors.Web.Tcp;

/// <summary>A connection that this process opened.</summary>
internal sealed class OutgoingTransport(Socket socket, Stream stream, TcpFraming framing, int maxMessageBytes)
    : TcpTransport(PipeReader.Create(stream, Reading), framing, maxMessageBytes)
{
    // An idle connection holds no buffer.
    static readonly StreamPipeReaderOptions Reading = new(useZeroByteReads: true);

    public static async Task<OutgoingTransport> ConnectAsync(
        EndPoint server, TcpFraming framing, TcpConnectOptions options, CancellationToken token)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        SslStream? tls = null;
        try
        {
            await socket.ConnectAsync(server, token);
            Stream stream = new NetworkStream(socket, ownsSocket: true);
            if (options.Tls is not null)
            {
                stream = tls = new SslStream(stream);
                await tls.AuthenticateAsClientAsync(options.Tls, token);
            }

            return new(socket, stream, framing, options.Limits.MaxMessageBytes)
            {
                RemoteEndPoint = Plain(socket.RemoteEndPoint),
                RemoteCertificate = tls?.RemoteCertificate as X509Certificate2,
            };
        }
        catch
        {
            tls?.Dispose();
            socket.Dispose();
            throw;
        }
    }

    public override ValueTask WriteAsync(Frame frame) => stream.WriteAsync(frame.Payload);

    public override async Task CloseOutputAsync(Closure how)
    {
        await ((stream as SslStream)?.ShutdownAsync() ?? Task.CompletedTask);
        socket.Shutdown(SocketShutdown.Send);
    }

    public override void Abort() => socket.Close(timeout: 0);

    public override void Dispose()
    {
        // This gives the buffers back, and disposes the stream.
        Input.Complete();
        base.Dispose();
    }

    // A socket that can reach both families reports an IPv4 server as ::ffff:a.b.c.d.
    static EndPoint? Plain(EndPoint? address) => address is IPEndPoint { Address.IsIPv4MappedToIPv6: true } mapped
        ? new IPEndPoint(mapped.Address.MapToIPv4(), mapped.Port)
        : address;
}
