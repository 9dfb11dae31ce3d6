using Actors.Extensibility;
using Actors.Web.Sockets;
using Microsoft.AspNetCore.Http;

namespace Actors.Web.WebSockets;

/// <summary>Takes a route's requests through admission and the actor's handshake to an open connection.</summary>
internal sealed class WebSocketEndpoint(WebSocketServices services, Func<ActorSystem, SocketOpening, ActorRef> spawn)
{
    WebSocketSettings settings = services.Defaults;
    ConnectionLimit connections = services.Connections;

    public void UseJsonMessages(Type baseType) => settings = settings with { Codec = services.CodecFor(baseType) };

    public void Configure(Action<WebSocketActorOptions> configure)
    {
        var options = settings.Options.Clone();
        configure(options);
        WebSocketOptionsValidator.Check(options, new OptionFaults()).ThrowIfAny(typeof(WebSocketActorOptions));
        settings = settings with { Options = options };
        if (options.MaxConnections != connections.Max)
        {
            connections = new ConnectionLimit(options.MaxConnections);
        }
    }

    public async Task HandleAsync(HttpContext context)
    {
        var refusal = Admission.Screen(context, settings.Options, services.System) ?? Admission.Enter(connections);
        if (refusal is null)
        {
            try
            {
                (refusal, var connection) = await OpenAsync(context);
                if (connection is not null)
                {
                    using var transport = connection.Transport;
                    using var expiry = AuthenticationExpiry.Watch(context, connection, settings);
                    await connection.RunAsync(services.System.Stopping, context.RequestAborted);
                    if (connection.Closure!.PeerBrokeProtocol)
                    {
                        // Disposing the socket now would reset the connection before the peer has read why.
                        await Task.Delay(settings.Options.CloseTimeout, settings.Time, context.RequestAborted);
                    }
                }
            }
            catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
            {
                // The client has left, so there is nobody to answer.
            }
            finally
            {
                connections.Exit();
            }
        }

        if (refusal is not null)
        {
            SocketLog.Refused(settings.Logger, refusal.Error.Code);
            await refusal.ToResult(services.Problems).ExecuteAsync(context);
        }
    }

    /// <summary>A method of its own, so that an open socket keeps nothing of its handshake alive.</summary>
    async Task<(Refusal?, SocketConnection?)> OpenAsync(HttpContext context)
    {
        var handshake = new WebSocketHandshake([.. context.WebSockets.WebSocketRequestedProtocols]);
        var decided = ActorSeams.CreatePromise<bool>(services.System, null, context.RequestAborted, out var outcome);
        var opening = new SocketOpening(RequestSnapshot.Capture(context), handshake, decided);
        ActorRef actor;
        try
        {
            actor = spawn(services.System, opening);
        }
        catch (ActorException exception)
        {
            decided.Fail(exception.Error);
            return (new Refusal(exception.Error), null);
        }

        SocketConnection? connection = null;
        try
        {
            if (((await outcome).Error is { } failure ? new Refusal(failure) : handshake.Refusal) is { } refusal)
            {
                return (refusal, null);
            }

            var socket = await context.WebSockets.AcceptWebSocketAsync(new WebSocketAcceptContext
            {
                SubProtocol = handshake.SubProtocol,
                KeepAliveInterval = settings.Options.KeepAliveInterval,
                KeepAliveTimeout = settings.Options.KeepAliveTimeout,
            });
            connection = SocketConnection.Accepted(new WebSocketTransport(socket, settings), actor, settings);
            opening.Open(new ActorSocket(connection, settings.Codec, handshake.SubProtocol));
            return (null, connection);
        }
        finally
        {
            if (connection is null)
            {
                // Whichever way this request ends, its actor does not outlive it.
                opening.Abandon();
                actor.Stop(ExitReason.Kill);
                _ = handshake.IsDecided ? null : connections.KeepPlaceAsync(actor.WaitForExitAsync());
            }
        }
    }
}
