namespace Actors.Web;

/// <summary>An outgoing WebSocket has opened. It comes before the connection's first message.</summary>
/// <param name="Socket">The way to the server, until <see cref="SocketClosed"/>. Each connection has its own.</param>
public sealed record WebSocketConnected(ActorSocket Socket);
