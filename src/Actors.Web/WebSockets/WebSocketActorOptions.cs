using Actors.Web.Sockets;

namespace Actors.Web;

/// <summary>
/// The limits of WebSocket actors, bound from <c>Actors:WebSockets</c>. An endpoint changes its own copy with
/// <see cref="WebSocketActorEndpointBuilder.WithOptions"/>.
/// </summary>
public sealed class WebSocketActorOptions : ISocketLimits
{
    internal const string Section = "Actors:WebSockets";

    /// <summary>
    /// The origins, besides the request's own host, whose pages may connect: <c>https://example.com</c>, or <c>*</c>
    /// for any. Empty by default.
    /// </summary>
    public IList<string> AllowedOrigins { get; private set; } = [];

    /// <summary>
    /// How many sockets may be open, over all endpoints. An endpoint that sets another value is counted apart.
    /// The default is 100,000; at least 1.
    /// </summary>
    public int MaxConnections { get; set; } = 100_000;

    /// <summary>The largest message that a peer may send. The default is 1 MiB; from 1 byte to 512 MiB.</summary>
    public int MaxMessageBytes { get; set; } = 1024 * 1024;

    /// <summary>Reading pauses while this many messages are unhandled. The default is 32; at least 1.</summary>
    public int MaxPendingMessages { get; set; } = 32;

    /// <summary>Reading pauses while this many bytes are unhandled. The default is 1 MiB; at least 1.</summary>
    public int MaxPendingBytes { get; set; } = 1024 * 1024;

    /// <summary>
    /// How much may wait behind the message being written to a peer. Each message counts 40 bytes more than its
    /// length. The default is 4 MiB; at least 1.
    /// </summary>
    public int MaxSendBufferBytes { get; set; } = 4 * 1024 * 1024;

    /// <summary>What happens past <see cref="MaxSendBufferBytes"/>. The default is to close the socket.</summary>
    public SendBufferFullMode SendBufferFullMode { get; set; }

    /// <summary>
    /// How long a peer may be silent before it is pinged. The default is 15 seconds; from zero (no pings) to 1 day.
    /// </summary>
    public TimeSpan KeepAliveInterval { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>
    /// How long a ping may go unanswered before the socket is aborted. The default is 15 seconds; from zero (no
    /// answer is needed) to 1 day.
    /// </summary>
    public TimeSpan KeepAliveTimeout { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>
    /// How long closing may take before the socket is aborted and its actor killed. The default is 5 seconds; from
    /// 1 millisecond to 1 day.
    /// </summary>
    public TimeSpan CloseTimeout { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>Whether a socket is closed when its user's token or cookie expires. The default is true.</summary>
    public bool CloseOnAuthenticationExpiration { get; set; } = true;

    internal WebSocketActorOptions Clone()
    {
        var copy = (WebSocketActorOptions)MemberwiseClone();
        copy.AllowedOrigins = [.. AllowedOrigins];
        return copy;
    }
}
