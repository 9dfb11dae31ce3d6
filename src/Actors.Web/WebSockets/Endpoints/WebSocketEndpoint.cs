using Actors.Extensibility;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Options;

namespace Actors.Web.WebSockets;

/// <summary>Takes a route's requests through admission and the actor's handshake to an open connection.</summary>
internal sealed class WebSocketEndpoint(WebSocketServices services, Func<ActorSystem, SocketOpening, ActorRef> spawn)
{
    SocketSettings settings = services.Defaults;
    ConnectionLimit connections = services.Connections;

    public void UseJsonMessages(Type baseType) => settings = settings with { Codec = services.CodecFor(baseType) };

    public void Configure(Action<WebSocketActorOptions> configure)
    {
        var options = settings.Options.Clone();
        configure(options);
        if (WebSocketOptionsValidator.FindFaults(options, prefix: "") is [_, ..] faults)
        {
            throw new OptionsValidationException(Options.DefaultName, typeof(WebSocketActorOptions), faults);
        }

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
                refusal = await ServeAsync(context);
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

    async Task<Refusal?> ServeAsync(HttpContext context)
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
            return new Refusal(exception.Error);
        }

        try
        {
            if (await WaitForDecisionAsync(actor, decided, outcome.AsTask()) is { } failure)
            {
                return new Refusal(failure);
            }

            if (handshake.Refusal is { } refusal)
            {
                return refusal;
            }

            using var socket = await context.WebSockets.AcceptWebSocketAsync(new WebSocketAcceptContext
            {
                SubProtocol = handshake.SubProtocol,
                KeepAliveInterval = settings.Options.KeepAliveInterval,
                KeepAliveTimeout = settings.Options.KeepAliveTimeout,
            });
            var connection = new SocketConnection(socket, actor, settings);
            opening.Open(connection, settings.Codec);

            using var stopping = services.System.Stopping.UnsafeRegister(
                static state => ((SocketConnection)state!).Close(Closure.ShuttingDown), connection);
            using var aborted = context.RequestAborted.UnsafeRegister(
                static state => ((SocketConnection)state!).StartDeadline(), connection);
            using var expiry = AuthenticationExpiry.Watch(context, connection, settings);
            await connection.RunAsync();
            if (connection.Closure is { PeerBrokeProtocol: true })
            {
                // Disposing the socket now would reset the connection before the peer has read why.
                await Task.Delay(settings.Options.CloseTimeout, settings.Time, context.RequestAborted);
            }

            return null;
        }
        finally
        {
            // Whichever way this request ends, its actor does not outlive it.
            opening.Abandon();
            actor.Stop(ExitReason.Kill);
            if (!handshake.IsDecided)
            {
                _ = connections.KeepPlaceAsync(actor.WaitForExitAsync());
            }
        }
    }

    // An actor whose constructor or handshake throws ends without deciding.
    static async Task<ActorError?> WaitForDecisionAsync(
        ActorRef actor, Promise<bool> decided, Task<Result<bool>> outcome)
    {
        var exit = actor.WaitForExitAsync();
        if (await Task.WhenAny(outcome, exit) == exit)
        {
            decided.Fail(await exit);
        }

        return await outcome is { IsSuccess: false } result ? result.Error : null;
    }
}
