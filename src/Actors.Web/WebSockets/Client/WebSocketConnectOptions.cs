using System.Net.WebSockets;
using Actors.Web.Sockets;
using Actors.Web.WebSockets;

namespace Actors.Web;

/// <summary>What an outgoing WebSocket offers its server, and what it will take.</summary>
public sealed class WebSocketConnectOptions : ConnectOptions
{
    internal WebSocketConnectOptions(WebSocketActorOptions limits) => Limits = limits;

    /// <summary>
    /// A copy of <c>Actors:WebSockets</c>. Its sizes and times apply; its origins, connection limit and authentication
    /// are for servers.
    /// </summary>
    public WebSocketActorOptions Limits { get; }

    /// <summary>The <c>Origin</c> header, such as <c>https://example.com</c>. The default sends none.</summary>
    public string? Origin { get; set; }

    /// <summary>The subprotocols to offer, the preferred one first. Empty by default.</summary>
    public IList<string> SubProtocols { get; } = [];

    /// <summary>Further headers of the handshake. Empty by default.</summary>
    public IDictionary<string, string> Headers { get; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Whether to offer <c>permessage-deflate</c>. The default is false, because the size of a compressed message can
    /// give away a secret that shares a connection with a stranger's text.
    /// </summary>
    public bool Compression { get; set; }

    /// <summary>
    /// Runs before each attempt, off the actor's turn, to set what else the platform offers: certificates, a proxy,
    /// or a fresh token.
    /// </summary>
    public Action<ClientWebSocketOptions>? OnConnecting { get; set; }

    internal Type? JsonMessages { get; private set; }

    /// <summary>
    /// Reads each text message as the type that its <c>type</c> field names. One that cannot be read arrives as a
    /// <see cref="TextMessage"/>.
    /// </summary>
    /// <typeparam name="TBase">A base type whose <c>[JsonDerivedType]</c> attributes name the messages.</typeparam>
    public void UseJsonMessages<TBase>()
        where TBase : class => JsonMessages = typeof(TBase);

    internal override void Check(OptionFaults faults)
    {
        base.Check(faults);
        WebSocketOptionsValidator.Check(Limits, faults);
        CheckHeader(nameof(Origin), Origin);
        foreach (var (name, value) in Headers)
        {
            CheckHeader($"{nameof(Headers)}[{name}]", value);
        }

        void CheckHeader(string option, string? value)
        {
            if (value.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                faults.Add(option, "may hold only printable ASCII");
            }
        }
    }

    /// <exception cref="ArgumentException">A subprotocol or the name of a header is not a token.</exception>
    internal void ApplyTo(ClientWebSocketOptions socket)
    {
        socket.KeepAliveInterval = Limits.KeepAliveInterval;
        socket.KeepAliveTimeout = Limits.KeepAliveTimeout;
        socket.DangerousDeflateOptions = Compression ? new WebSocketDeflateOptions() : null;
        foreach (var protocol in SubProtocols)
        {
            socket.AddSubProtocol(protocol);
        }

        foreach (var (name, value) in Headers)
        {
            socket.SetRequestHeader(name, value);
        }

        if (Origin is not null)
        {
            socket.SetRequestHeader("Origin", Origin);
        }
    }
}
