namespace Actors.Web;

/// <summary>
/// The actor of one accepted TCP connection. It receives <see cref="TcpMessage"/>s in order. It ends with its
/// connection, and its connection with it.
/// </summary>
/// <remarks>
/// <see cref="Actor.OnStartAsync"/> runs once the connection is open, before anything is read. When the connection
/// ends first, the reason given to <see cref="Actor.OnStopAsync"/> has a <see cref="SocketCloseReason"/> as its code,
/// unless a handler outlasted <see cref="TcpActorOptions.CloseTimeout"/> and the actor was killed.
/// </remarks>
public abstract class TcpActor : Actor
{
    TcpSocket? socket;

    /// <summary>The way to the peer. Available from <see cref="Actor.OnStartAsync"/> on.</summary>
    protected TcpSocket Socket => socket ?? throw new InvalidOperationException(
        $"{GetType().Name} has no open Socket. UseTcpActor sets it after the constructor, before OnStartAsync.");

    internal void Attach(TcpSocket value) => socket = value;
}
