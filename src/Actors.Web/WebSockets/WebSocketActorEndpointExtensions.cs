using System.Diagnostics.CodeAnalysis;
using Actors.Extensibility;
using Actors.Web.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web;

/// <summary>Maps WebSocket endpoints that are served by actors.</summary>
public static class WebSocketActorEndpointExtensions
{
    /// <summary>Gives each WebSocket connection to a route its own actor. <c>UseWebSockets</c> is not needed.</summary>
    /// <typeparam name="TActor">The actor. It needs no registration, and gets constructor injection.</typeparam>
    /// <param name="endpoints">The application or a route group.</param>
    /// <param name="pattern">The route pattern.</param>
    /// <returns>A builder for the endpoint's messages, limits and conventions, such as authorization.</returns>
    public static WebSocketActorEndpointBuilder MapWebSocketActor<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TActor>(
        this IEndpointRouteBuilder endpoints, [StringSyntax("Route")] string pattern)
        where TActor : WebSocketActor
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        ArgumentNullException.ThrowIfNull(pattern);
        WebSetup.Require(endpoints.ServiceProvider);
        ActorDependencies.RequireServices(endpoints.ServiceProvider, typeof(TActor));

        var services = endpoints.ServiceProvider.GetRequiredService<WebSocketServices>();
        var endpoint = new WebSocketEndpoint(services, SocketOpening.Spawn<TActor>);
        var pipeline = endpoints.CreateApplicationBuilder();
        pipeline.UseWebSockets(new WebSocketOptions()).Run(endpoint.HandleAsync);
        var handler = pipeline.Build();

        // HTTP/2 opens a WebSocket with CONNECT (RFC 8441).
        var route = endpoints.MapMethods(pattern, [HttpMethods.Get, HttpMethods.Connect], handler)
            .WithMetadata(new AnswersItsOwnErrors(handler))
            .WithDisplayName($"WebSocket {pattern} => {typeof(TActor).Name}")
            .ExcludeFromDescription()
            .DisableCookieRedirect();
        return new WebSocketActorEndpointBuilder(route, endpoint);
    }
}
