namespace Actors.Web;

/// <summary>
/// The actor of one WebSocket connection. It receives <see cref="TextMessage"/>s and <see cref="BinaryMessage"/>s,
/// or the endpoint's JSON messages, in order. It ends with its socket, and its socket with it.
/// </summary>
/// <remarks>
/// <see cref="Actor.OnStartAsync"/> runs once the socket is open. When the socket ends first, the reason given to
/// <see cref="Actor.OnStopAsync"/> has a <see cref="SocketCloseReason"/> as its code, unless a handler outlasted
/// <see cref="WebSocketActorOptions.CloseTimeout"/> and the actor was killed.
/// </remarks>
public abstract class WebSocketActor : Actor
{
    RequestSnapshot? request;
    ActorSocket? socket;

    /// <summary>The request that opened the connection. Available from <see cref="OnHandshakeAsync"/> on.</summary>
    protected RequestSnapshot Request => request ?? throw new InvalidOperationException(
        $"{GetType().Name} has no Request. Use it from OnHandshakeAsync on, under MapWebSocketActor.");

    /// <summary>The way to the peer. Available from <see cref="Actor.OnStartAsync"/> on.</summary>
    protected ActorSocket Socket => socket ?? throw new InvalidOperationException(
        $"{GetType().Name} has no open Socket. MapWebSocketActor opens it after the handshake, before OnStartAsync.");

    /// <summary>
    /// Decides whether to open the socket; returning without a refusal accepts it. After a refusal the actor ends
    /// without running its start and stop hooks.
    /// </summary>
    /// <param name="handshake">The client's offer, and the means to refuse it or choose a subprotocol.</param>
    protected virtual ValueTask OnHandshakeAsync(WebSocketHandshake handshake) => ValueTask.CompletedTask;

    internal void Attach(RequestSnapshot value) => request = value;

    internal void Attach(ActorSocket value) => socket = value;

    internal ValueTask DecideAsync(WebSocketHandshake handshake) => OnHandshakeAsync(handshake);
}
