namespace Actors.Web;

/// <summary>Why a socket ended before its actor: the code of the reason that the actor's stop hook is given.</summary>
public enum SocketCloseReason
{
    /// <summary>The peer closed it. <see cref="ActorSocket.CloseStatus"/> holds the peer's status.</summary>
    ClosedByPeer,

    /// <summary>The actor called <see cref="ActorSocket.Close"/>.</summary>
    ClosedByActor,

    /// <summary>It ended without a close: the network failed, or the peer broke the protocol or sent no pong.</summary>
    ConnectionLost,

    /// <summary>The peer sent a message over <see cref="WebSocketActorOptions.MaxMessageBytes"/>.</summary>
    MessageTooBig,

    /// <summary>The peer fell more than <see cref="WebSocketActorOptions.MaxSendBufferBytes"/> behind.</summary>
    SendBufferFull,

    /// <summary>The token or cookie that authenticated the handshake expired.</summary>
    AuthenticationExpired,

    /// <summary>The host is stopping.</summary>
    ShuttingDown,
}
