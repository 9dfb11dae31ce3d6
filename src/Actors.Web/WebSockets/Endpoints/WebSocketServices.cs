using System.Collections.Concurrent;
using Actors.Web.Sockets;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Actors.Web.WebSockets;

/// <summary>What all WebSocket endpoints and clients of an application share.</summary>
internal sealed class WebSocketServices(
    ActorSystem system,
    ActorProblems problems,
    IOptions<WebSocketActorOptions> options,
    IOptions<JsonOptions> json,
    ILogger<WebSocketActor> logger,
    SocketMetrics metrics)
{
    readonly ConcurrentDictionary<Type, MessageCodec> codecs = [];

    public ActorSystem System => system;

    public ActorProblems Problems => problems;

    public ConnectionLimit Connections { get; } = new(options.Value.MaxConnections);

    public WebSocketSettings Defaults { get; } = new(
        options.Value, new MessageCodec(json.Value.SerializerOptions, baseType: null), system.Time, logger, metrics);

    public static void Register(IServiceCollection services)
    {
        services.AddOptions<WebSocketActorOptions>().BindConfiguration(WebSocketActorOptions.Section).ValidateOnStart();
        services.TryAddEnumerable(
            ServiceDescriptor.Singleton<IValidateOptions<WebSocketActorOptions>, WebSocketOptionsValidator>());
        services.TryAddSingleton<WebSocketServices>();
        Dialers.Register(services);
        services.TryAddSingleton(provider => new WebSocketConnector(
            provider.GetRequiredService<WebSocketServices>(), provider.GetRequiredService<Dialers>()));
    }

    /// <summary>Endpoints with the same messages share a codec, and so the JSON of a publication.</summary>
    public MessageCodec CodecFor(Type baseType) =>
        codecs.GetOrAdd(baseType, type => new MessageCodec(json.Value.SerializerOptions, type));
}
