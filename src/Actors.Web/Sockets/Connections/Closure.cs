using System.Net.WebSockets;
using static System.Net.WebSockets.WebSocketCloseStatus;

namespace Actors.Web.Sockets;

/// <summary>
/// What an ending connection tells its actor and, over a WebSocket, its peer. No status means that the peer is lost.
/// </summary>
internal sealed record Closure(ActorError Reason, WebSocketCloseStatus? Status, string? Description)
{
    public static Closure ShuttingDown { get; } =
        Of(SocketCloseReason.ShuttingDown, EndpointUnavailable, "The server is shutting down.");

    public static Closure AuthenticationExpired { get; } =
        Of(SocketCloseReason.AuthenticationExpired, PolicyViolation, "The authentication has expired.");

    public static Closure Done { get; } = ByActor(NormalClosure, null);

    /// <summary>The platform has written a close frame of its own, 1002 or 1007, and given up on the socket.</summary>
    public bool PeerBrokeProtocol { get; private init; }

    public static Closure TooBig(int limit) =>
        Of(SocketCloseReason.MessageTooBig, MessageTooBig, $"A message may hold at most {limit} bytes.");

    public static Closure SendBufferFull(int limit) =>
        Of(SocketCloseReason.SendBufferFull, PolicyViolation, $"More than {limit} bytes were waiting to be read.");

    public static Closure ByActor(WebSocketCloseStatus status, string? description) =>
        Of(SocketCloseReason.ClosedByActor, status, description);

    public static Closure ByPeer(WebSocketCloseStatus? status = null, string? description = null) =>
        Of(SocketCloseReason.ClosedByPeer, status ?? Empty, description);

    public static Closure Incomplete(long bytes) =>
        Of(SocketCloseReason.IncompleteMessage, ProtocolError, $"The peer closed after {bytes} bytes of a message.");

    public static Closure Lost(Exception? cause = null) =>
        new(new ActorError(SocketCloseReason.ConnectionLost, cause?.GetBaseException().Message), null, null)
        {
            PeerBrokeProtocol = cause is WebSocketException { WebSocketErrorCode: WebSocketError.Faulted },
        };

    /// <summary>The actor ended first. Only the name of a code goes to the peer: a message may hold secrets.</summary>
    public static Closure AfterExit(ActorError reason) => reason.Code switch
    {
        ExitReason.SystemShutdown or SystemError.ShuttingDown => ShuttingDown,
        ExitReason.Kill or SystemError => new(reason, InternalServerError, reason.Code.ToString()),
        ExitReason => new(reason, NormalClosure, null),
        _ => new(reason, PolicyViolation, reason.Code.ToString()),
    };

    static Closure Of(SocketCloseReason reason, WebSocketCloseStatus status, string? description) =>
        new(new ActorError(reason, description), status, description);
}
