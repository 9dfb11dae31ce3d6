namespace Actors.Web;

/// <summary>An outgoing connection has ended, or could not be made. It follows the connection's last message.</summary>
/// <param name="Reason">Why. Its code is a <see cref="SocketCloseReason"/>.</param>
/// <param name="ReconnectsIn">The pause before the next attempt, or null if there will be none.</param>
public sealed record SocketClosed(ActorError Reason, TimeSpan? ReconnectsIn);
