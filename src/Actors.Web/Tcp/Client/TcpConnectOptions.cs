using System.Net.Security;
using Actors.Web.Sockets;

namespace Actors.Web;

/// <summary>The security and the limits of an outgoing TCP connection.</summary>
public sealed class TcpConnectOptions : ConnectOptions
{
    internal TcpConnectOptions(TcpActorOptions limits) => Limits = limits;

    /// <summary>A copy of <c>Actors:Tcp</c>. All of it applies but the connection limit.</summary>
    public TcpActorOptions Limits { get; }

    /// <summary>
    /// Turns TLS on. Its <see cref="SslClientAuthenticationOptions.TargetHost"/> is the name that the server's
    /// certificate must bear, and is required. The default, null, is plain TCP.
    /// </summary>
    public SslClientAuthenticationOptions? Tls { get; set; }

    internal override void Check(OptionFaults faults)
    {
        base.Check(faults);
        Limits.Check(faults);
        if (Tls is { TargetHost: null or "" })
        {
            faults.Add($"{nameof(Tls)}.{nameof(Tls.TargetHost)}", "must name the server");
        }
    }
}
