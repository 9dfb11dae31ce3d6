using System.Net;
using System.Security.Cryptography.X509Certificates;
using Actors.Web.Sockets;
using Actors.Web.Tcp;

namespace Actors.Web;

/// <summary>
/// An actor's side of its TCP connection. Nothing here blocks, and all of it is safe on any thread. Bytes reach the
/// peer in the order of the calls; those sent once the connection is closing are ignored.
/// </summary>
public sealed class TcpSocket
{
    readonly TcpTransport transport;

    internal TcpSocket(SocketConnection connection, TcpTransport transport) =>
        (Connection, this.transport) = (connection, transport);

    /// <summary>The peer's address.</summary>
    public EndPoint? RemoteEndPoint => transport.RemoteEndPoint;

    /// <summary>The certificate that the peer showed in the TLS handshake, if any.</summary>
    public X509Certificate2? RemoteCertificate => transport.RemoteCertificate;

    /// <summary>
    /// How incoming bytes are cut into messages. No message is cut until the one before has been handled, so a
    /// handler can choose the framing of the next.
    /// </summary>
    public TcpFraming Framing
    {
        get => transport.Framing;
        set => transport.Framing = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <summary>Why the connection ended. Null while it is open, and when its actor ended first.</summary>
    public SocketCloseReason? CloseReason => Connection.Closure?.Reason.Code as SocketCloseReason?;

    internal SocketConnection Connection { get; }

    /// <summary>Sends bytes, and returns at once.</summary>
    /// <param name="data">It is copied, so the caller may reuse the memory.</param>
    /// <param name="framing">Adds its delimiter or length prefix. The default sends the bytes as they are.</param>
    /// <exception cref="ArgumentException">The bytes hold the delimiter, or are too many for the prefix.</exception>
    public void Send(ReadOnlySpan<byte> data, TcpFraming? framing = null) => Connection.Send(ToFrame(data, framing));

    /// <summary>Sends each item of a stream as <see cref="Send"/> would, at the peer's pace.</summary>
    /// <param name="source">The items. They never overflow the send buffer, and closing cancels the source.</param>
    /// <param name="framing">Adds its delimiter or length prefix to each item.</param>
    /// <param name="cancellationToken">Ends the stream with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>True at the source's end, or false if the connection's came first.</returns>
    public Task<bool> PipeAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> source,
        TcpFraming? framing = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        return StreamPump.RunAsync(Connection, source, data => ToFrame(data.Span, framing), cancellationToken);
    }

    /// <summary>Closes after what has been sent so far. An accepted connection's actor then stops.</summary>
    public void Close() => Connection.Close(Closure.Done);

    static Frame ToFrame(ReadOnlySpan<byte> data, TcpFraming? framing) =>
        new(FrameKind.Binary, framing?.Encode(data) ?? data.ToArray());
}
