using Actors.Web.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http.Features;

namespace Actors.Web.Tcp;

internal enum TcpRefusal
{
    TooManyConnections,
    ShuttingDown,
}

/// <summary>Admits a listener's connections, and runs each with an actor of its own.</summary>
internal sealed class TcpConnectionHandler(
    TcpServices services, TcpSettings settings, TcpFraming framing, Func<TcpOpening, ActorRef> spawn)
    : ConnectionHandler
{
    readonly ConnectionLimit connections = settings.Options.MaxConnections == services.Connections.Max
        ? services.Connections
        : new(settings.Options.MaxConnections);

    CancellationToken Stopping => services.System.Stopping;

    public override async Task OnConnectedAsync(ConnectionContext connection)
    {
        if (Stopping.IsCancellationRequested)
        {
            Refuse(connection, TcpRefusal.ShuttingDown);
        }
        else if (!connections.TryEnter())
        {
            Refuse(connection, TcpRefusal.TooManyConnections);
        }
        else
        {
            try
            {
                await ServeAsync(connection);
            }
            catch (ActorException exception) when (exception.Error.Code is SystemError.ShuttingDown)
            {
                Refuse(connection, TcpRefusal.ShuttingDown);
            }
            finally
            {
                connections.Exit();
            }
        }
    }

    async Task ServeAsync(ConnectionContext context)
    {
        using var transport = new AcceptedTransport(context, framing, settings.Options.MaxMessageBytes)
        {
            RemoteEndPoint = context.RemoteEndPoint,
            RemoteCertificate = context.Features.Get<ITlsConnectionFeature>()?.ClientCertificate,
        };
        var opening = new TcpOpening();
        var actor = spawn(opening);
        var connection = SocketConnection.Accepted(transport, actor, settings);
        opening.Open(new TcpSocket(connection, transport));
        using var tie = actor.OnExit(reason => connection.Close(Closure.AfterExit(reason)));
        await opening.Started.WaitAsync(Stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await connection.RunAsync(Stopping);
    }

    void Refuse(ConnectionContext connection, TcpRefusal why)
    {
        SocketLog.Refused(settings.Logger, why);
        connection.Abort();
    }
}
