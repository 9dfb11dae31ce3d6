using System.Net.Security;
using System.Net.Sockets;
using Actors.Web.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;

namespace Actors.Web.Tcp;

/// <summary>A connection that Kestrel accepted.</summary>
internal sealed class AcceptedTransport(ConnectionContext context, TcpFraming framing, int maxMessageBytes)
    : TcpTransport(context.Transport.Input, framing, maxMessageBytes)
{
    readonly Socket? socket = context.Features.Get<IConnectionSocketFeature>()?.Socket;
    readonly SslStream? tls = context.Features.Get<ISslStreamFeature>()?.SslStream;

    // Under TLS, Kestrel swallows writes to a peer that has gone. Its token alone does not tell, because that is also
    // cancelled for a peer that has only finished sending.
    bool IsPeerGone => context.ConnectionClosed.IsCancellationRequested && socket is not { Connected: true };

    public override async ValueTask WriteAsync(Frame frame)
    {
        if ((await context.Transport.Output.WriteAsync(frame.Payload)).IsCompleted || IsPeerGone)
        {
            throw new IOException("The peer has gone.");
        }
    }

    public override Task CloseOutputAsync(Closure how) =>
        tls?.ShutdownAsync() ?? context.Transport.Output.CompleteAsync().AsTask();

    // Kestrel would do this after the handler, but with no deadline for a peer that never reads.
    public override ValueTask DrainAsync() => context.DisposeAsync();

    public override void Abort() => context.Abort();
}
