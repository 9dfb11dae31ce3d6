using Actors.Web.Sockets;
using Microsoft.Extensions.Logging;

namespace Actors.Web.WebSockets;

internal sealed record WebSocketSettings(
    WebSocketActorOptions Options, MessageCodec Codec, TimeProvider Time, ILogger Logger, SocketMetrics Metrics)
    : SocketSettings("websocket", Time, Logger, Metrics)
{
    /// <summary>A client never answers with an error, or it and a server could trade them for ever.</summary>
    public bool IsClient { get; init; }

    public override ISocketLimits Limits => Options;

    public override Frame? ReplyToUnhandled => Codec.IsTyped && !IsClient ? InvalidMessage.Unhandled.ToFrame() : null;
}
