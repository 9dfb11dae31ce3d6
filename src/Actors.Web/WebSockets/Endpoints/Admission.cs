using System.Globalization;
using Actors.Web.Sockets;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Actors.Web.WebSockets;

/// <summary>The checks that a request must pass before any actor is started for it.</summary>
internal static class Admission
{
    public static Refusal? Screen(HttpContext context, WebSocketActorOptions options, ActorSystem system)
    {
        if (!context.WebSockets.IsWebSocketRequest)
        {
            context.Response.Headers.SecWebSocketVersion = "13";
            if (HttpProtocol.IsHttp11(context.Request.Protocol))
            {
                context.Response.Headers.Upgrade = "websocket";
            }

            return new(
                new(WebSocketRefusal.UpgradeRequired, "This endpoint serves only WebSocket connections."),
                StatusCodes.Status426UpgradeRequired);
        }

        if (!OriginPolicy.Allows(context.Request, options.AllowedOrigins))
        {
            return new(
                new(WebSocketRefusal.OriginNotAllowed, "The Origin is neither this host nor one of AllowedOrigins."),
                StatusCodes.Status403Forbidden);
        }

        // A token passes for some minutes after its expiry, and its socket would close as soon as it had opened.
        if (AuthenticationExpiry.Of(context, options) <= system.Time.GetUtcNow())
        {
            return new(new(RequestError.AuthenticationExpired, "The authentication has expired."));
        }

        return system.Stopping.IsCancellationRequested ? new(new(SystemError.ShuttingDown)) : PrepareKeys(context);
    }

    public static Refusal? Enter(ConnectionLimit connections) => connections.TryEnter()
        ? null
        : new(
            new(WebSocketRefusal.TooManyConnections, "The server has as many WebSocket connections as it allows."),
            StatusCodes.Status503ServiceUnavailable);

    // A socket's actor is likely to use a route value as a key, and must then reach the actor that a route would.
    static Refusal? PrepareKeys(HttpContext context)
    {
        var values = context.Request.RouteValues;
        foreach (var placeholder in (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.Parameters ?? [])
        {
            if (values[placeholder.Name] is not string text)
            {
                continue;
            }

            if (text.Contains("%2F", StringComparison.OrdinalIgnoreCase))
            {
                return new(new(
                    SystemError.InvalidKey,
                    $"'{placeholder.Name}' cannot hold %2F, because a%2Fb and a%252Fb cannot be told apart."));
            }

            var type = RouteKey.TypeOf(placeholder);
            if (type == typeof(Guid) && Guid.TryParse(text, out var guid))
            {
                values[placeholder.Name] = guid;
            }
            else if (type != typeof(string) && long.TryParse(text, CultureInfo.InvariantCulture, out var number))
            {
                values[placeholder.Name] = number;
            }
        }

        return null;
    }
}
