using System.Net;
using Actors.Web.Sockets;
using Actors.Web.Tcp;

namespace Actors.Web;

/// <summary>Makes any actor a TCP client. <c>AddWeb</c> registers it, for an actor's constructor.</summary>
public sealed class TcpConnector
{
    readonly TcpServices services;
    readonly Dialers dialers;

    internal TcpConnector(TcpServices services, Dialers dialers) => (this.services, this.dialers) = (services, dialers);

    /// <summary>
    /// Begins to connect, and returns at once. The actor gets <see cref="TcpConnected"/>, <see cref="TcpMessage"/>s
    /// and <see cref="SocketClosed"/>; after an attempt that fails, only the last.
    /// </summary>
    /// <param name="actor">The calling actor, on its own turn.</param>
    /// <param name="server">An <see cref="IPEndPoint"/>, or a <see cref="DnsEndPoint"/> to look up each time.</param>
    /// <param name="framing">How each connection's bytes are cut into messages, until the actor says otherwise.</param>
    /// <param name="configure">Sets TLS, the limits and reconnecting.</param>
    /// <returns>Dispose it to close and hear no more, as the actor also does when it stops or restarts.</returns>
    /// <exception cref="Microsoft.Extensions.Options.OptionsValidationException">An option is out of range.</exception>
    public IDisposable Connect(
        Actor actor, EndPoint server, TcpFraming framing, Action<TcpConnectOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(actor);
        ArgumentNullException.ThrowIfNull(server);
        ArgumentNullException.ThrowIfNull(framing);
        if (server is not (IPEndPoint or DnsEndPoint))
        {
            throw new ArgumentException("A TCP server is an IPEndPoint or a DnsEndPoint.", nameof(server));
        }

        var options = new TcpConnectOptions(services.Defaults.Options.Clone());
        configure?.Invoke(options);
        options.Validate();
        var settings = services.Defaults with { Options = options.Limits };
        return dialers.Start(actor, new Dialer(DialAsync, options, settings));

        async Task<Dialed> DialAsync(CancellationToken token)
        {
            var transport = await OutgoingTransport.ConnectAsync(server, framing, options, token);
            return new(transport, connection => new TcpConnected(new TcpSocket(connection, transport)));
        }
    }
}
