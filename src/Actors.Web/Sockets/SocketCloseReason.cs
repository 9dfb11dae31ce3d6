namespace Actors.Web;

/// <summary>
/// Why a WebSocket or a TCP connection ended: the code of the reason that an accepted connection's actor gets in its
/// stop hook, or that <see cref="SocketClosed"/> carries for an outgoing one.
/// </summary>
public enum SocketCloseReason
{
    /// <summary>The peer closed it. For a WebSocket, <see cref="ActorSocket.CloseStatus"/> holds its status.</summary>
    ClosedByPeer,

    /// <summary>The actor called <see cref="ActorSocket.Close"/> or <see cref="TcpSocket.Close"/>.</summary>
    ClosedByActor,

    /// <summary>It ended without a close: the network failed, or the peer broke the protocol or sent no pong.</summary>
    ConnectionLost,

    /// <summary>The peer sent a message over <c>MaxMessageBytes</c>.</summary>
    MessageTooBig,

    /// <summary>The peer fell more than <c>MaxSendBufferBytes</c> behind.</summary>
    SendBufferFull,

    /// <summary>The token or cookie that authenticated the handshake expired.</summary>
    AuthenticationExpired,

    /// <summary>The host is stopping.</summary>
    ShuttingDown,

    /// <summary>A TCP peer closed in the middle of a message.</summary>
    IncompleteMessage,

    /// <summary>An outgoing connection never opened: it was refused, timed out, or failed its handshake.</summary>
    ConnectFailed,
}
