using System.Net.WebSockets;
using Actors.Web.Sockets;
using Actors.Web.WebSockets;

namespace Actors.Web;

/// <summary>Makes any actor a WebSocket client. <c>AddWeb</c> registers it, for an actor's constructor.</summary>
public sealed class WebSocketConnector
{
    readonly WebSocketServices services;
    readonly Dialers dialers;

    internal WebSocketConnector(WebSocketServices services, Dialers dialers) =>
        (this.services, this.dialers) = (services, dialers);

    /// <summary>
    /// Begins to connect, and returns at once. The actor gets <see cref="WebSocketConnected"/>, the server's messages
    /// and <see cref="SocketClosed"/>; after an attempt that fails, only the last.
    /// </summary>
    /// <param name="actor">The calling actor, on its own turn.</param>
    /// <param name="uri">A <c>ws</c> or <c>wss</c> address.</param>
    /// <param name="configure">Sets the handshake, the limits and reconnecting.</param>
    /// <returns>Dispose it to close and hear no more, as the actor also does when it stops or restarts.</returns>
    /// <exception cref="ArgumentException">The address, a subprotocol or a header's name is malformed.</exception>
    /// <exception cref="Microsoft.Extensions.Options.OptionsValidationException">An option is out of range.</exception>
    public IDisposable Connect(Actor actor, Uri uri, Action<WebSocketConnectOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(actor);
        ArgumentNullException.ThrowIfNull(uri);
        if (uri is not { IsAbsoluteUri: true, Scheme: "ws" or "wss" })
        {
            throw new ArgumentException("A WebSocket's address begins with ws:// or wss://.", nameof(uri));
        }

        var options = new WebSocketConnectOptions(services.Defaults.Options.Clone());
        configure?.Invoke(options);
        options.Validate();

        // What the platform refuses is the caller's mistake, and no reason to reconnect for ever.
        using (var trial = new ClientWebSocket())
        {
            options.ApplyTo(trial.Options);
        }

        var settings = services.Defaults with
        {
            Options = options.Limits,
            Codec = options.JsonMessages is { } type ? services.CodecFor(type) : services.Defaults.Codec,
            IsClient = true,
        };
        return dialers.Start(actor, new Dialer(token => DialAsync(uri, options, settings, token), options, settings));
    }

    static async Task<Dialed> DialAsync(
        Uri uri, WebSocketConnectOptions options, WebSocketSettings settings, CancellationToken token)
    {
        var socket = new ClientWebSocket();
        try
        {
            options.ApplyTo(socket.Options);
            options.OnConnecting?.Invoke(socket.Options);
            await socket.ConnectAsync(uri, token);
            return new(
                new WebSocketTransport(socket, settings),
                connection => new WebSocketConnected(new ActorSocket(connection, settings.Codec, socket.SubProtocol)));
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
