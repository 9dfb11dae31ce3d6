using Actors.Extensibility;
using Actors.Web.Sockets;
using Actors.Web.Tcp;
using Actors.Web.WebSockets;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;

namespace Actors.Web;

/// <summary>Adds the web layer to an actor system.</summary>
public static class ActorWebExtensions
{
    /// <summary>
    /// Adds the services that actor routes and sockets need, and makes an <see cref="ActorException"/> that escapes
    /// any endpoint, a controller's included, a problem response. It may be called more than once.
    /// </summary>
    /// <param name="actors">What <c>AddActors</c> returned.</param>
    /// <param name="configure">Maps errors to statuses, and opts in to strict requests.</param>
    /// <returns><paramref name="actors"/>, for chaining.</returns>
    public static ActorsBuilder AddWeb(this ActorsBuilder actors, Action<ActorWebBuilder>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(actors);
        var services = actors.Services;

        services.TryAddSingleton<ActorProblems>();
        services.TryAddSingleton<HttpStreams>();
        services.AddMetrics().TryAddSingleton<SocketMetrics>();
        WebSocketServices.Register(services);
        TcpServices.Register(services);
        services.TryAddEnumerable(ServiceDescriptor.Singleton<MatcherPolicy, ProblemPolicy>());
        services.TryAddEnumerable(ServiceDescriptor.Transient<IStartupFilter, WebSetup>());
        services.TryAddEnumerable(ServiceDescriptor.Transient<IConfigureOptions<WireContract>, WebWire>());
        services.PostConfigure<JsonOptions>(
            json => json.SerializerOptions.TypeInfoResolverChain.Add(ProblemJsonContext.Default));
        services.AddOptions<ActorHttpOptions>()
            .BindConfiguration("Actors:Http")
            .Validate(
                options => options.MaxResponderBodyBytes is >= 0 and <= 1 << 30,
                "Actors:Http:MaxResponderBodyBytes must be from 0 to 1073741824.")
            .Validate(options => options.MaxStreams >= 1, "Actors:Http:MaxStreams must be at least 1.")
            .Validate(
                http => http.StreamKeepAliveInterval is { Ticks: 0 } or { TotalMilliseconds: >= 1, TotalDays: <= 1 },
                "Actors:Http:StreamKeepAliveInterval must be zero, or from a millisecond to a day.")
            .Validate(
                options => options.StreamCloseTimeout.TotalDays is >= 0 and <= 1,
                "Actors:Http:StreamCloseTimeout must be from zero to a day.")
            .ValidateOnStart();

        configure?.Invoke(new ActorWebBuilder(services));
        return actors;
    }
}
