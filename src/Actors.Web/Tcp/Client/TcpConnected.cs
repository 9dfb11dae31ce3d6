namespace Actors.Web;

/// <summary>An outgoing TCP connection has opened. Nothing is read until this has been handled.</summary>
/// <param name="Socket">The way to the server, until <see cref="SocketClosed"/>. Each connection has its own.</param>
public sealed record TcpConnected(TcpSocket Socket);
