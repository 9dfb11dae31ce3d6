using System.Reflection;
using Actors.Extensibility;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web;

/// <summary>Makes mistakes in an application's set-up fail its start rather than its first request.</summary>
internal sealed class WebSetup(IConfiguration configuration) : IStartupFilter
{
    /// <summary>Throws unless <c>AddWeb</c> was called.</summary>
    public static void Require(IServiceProvider services)
    {
        if (services.GetService<ActorProblems>() is null)
        {
            throw new InvalidOperationException(
                "The web services for actors are missing. Call builder.Services.AddActors().AddWeb() before Build().");
        }
    }

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        ActorSettings.RequireKnown<ActorHttpOptions>(configuration, "Actors:Http");
        ActorSettings.RequireKnown<WebSocketActorOptions>(configuration, WebSocketActorOptions.Section);
        ActorSettings.RequireKnown<TcpActorOptions>(configuration, TcpActorOptions.Section);
        next(app);

        // Routes are checked as their endpoints are built, which routing would put off until the first request.
        foreach (var endpoint in app.ApplicationServices.GetService<EndpointDataSource>()?.Endpoints ?? [])
        {
            if (endpoint.Metadata.GetMetadata<MethodInfo>() is { } handler)
            {
                Check(app.ApplicationServices, endpoint, handler);
            }
        }
    };

    static void Check(IServiceProvider services, Endpoint endpoint, MethodInfo handler)
    {
        var name = endpoint.DisplayName;
        ActorDependencies.RequireHandles(services, handler, $"The route '{name}'");
        if (endpoint.Metadata.GetMetadata<MappedActor>() is not null)
        {
            return;
        }

        if (ResponderMetadata.IsIn(endpoint.Metadata))
        {
            throw RouteMistakes.ResponderOutsideGroup(name);
        }

        // A one-way message may well double as a response, as an event does.
        var returned = MessageShape.ResultOf(handler);
        if (MessageShape.Of(returned, typeof(Actor)).Receiver is { } actor
            && MessageShape.Of(returned, actor).Kind > MessageKind.OneWay)
        {
            throw RouteMistakes.RequestOutsideGroup(name, returned, actor);
        }
    }
}
