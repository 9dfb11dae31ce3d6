using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using Actors.Extensibility;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Actors.Web;

/// <summary>One call of <c>MapActor</c>: checks each of its routes and gives it an <see cref="ActorRoute"/>.</summary>
internal sealed class MappedActor
{
    readonly ConcurrentDictionary<Type, MessageShape> shapes = new();
    readonly Type actor;
    readonly RoutePattern prefix;
    readonly Func<HttpContext, string?>? key;
    readonly JsonSerializerOptions json;

    public MappedActor(IServiceProvider services, Type actor, RoutePattern prefix, Func<HttpContext, string?>? key)
    {
        this.actor = actor;
        this.prefix = prefix;
        this.key = key;
        json = services.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions;
        var system = services.GetRequiredService<ActorSystem>();
        Stopping = system.Stopping;
        Problems = services.GetRequiredService<ActorProblems>();
        Streams = services.GetRequiredService<HttpStreams>();
        Gateway = ActorGateway.Find(system, actor) ?? throw RouteMistakes.Unregistered(actor);
        if (key is not null && !Gateway.IsKeyed)
        {
            throw RouteMistakes.NotKeyed(actor, "a key: function");
        }
    }

    public ActorGateway Gateway { get; }

    public ActorProblems Problems { get; }

    public HttpStreams Streams { get; }

    public CancellationToken Stopping { get; }

    public void ApplyTo(IEndpointConventionBuilder group)
    {
        group.Add(endpoint =>
        {
            endpoint.Metadata.Add(this);

            // A filter factory runs after the route's own conventions, so it sees the route's timeout.
            endpoint.FilterFactories.Add(Filter);

            EndpointFilterDelegate Filter(EndpointFilterFactoryContext handler, EndpointFilterDelegate next)
            {
                var isOutermost = endpoint.FilterFactories[0] == Filter;
                return Owns(endpoint)
                    ? CreateRoute((RouteEndpointBuilder)endpoint, handler.MethodInfo, next, isOutermost).InvokeAsync
                    : next;
            }
        });
        group.Finally(endpoint =>
        {
            if (Owns(endpoint) && endpoint.Metadata.OfType<MethodInfo>().FirstOrDefault() is { } handler)
            {
                var declared = ShapeOf(MessageShape.ResultOf(handler), endpoint.DisplayName);
                ReplyMetadata.Describe((RouteEndpointBuilder)endpoint, handler, declared);
            }
        });
    }

    /// <summary>What <paramref name="type"/> is to this actor. Throws if it is a message for another.</summary>
    public MessageShape ShapeOf(Type type, string? route)
    {
        var shape = shapes.GetOrAdd(type, MessageShape.Of, actor);
        return shape.Kind == MessageKind.Foreign ? throw RouteMistakes.ForeignMessage(route, shape, actor) : shape;
    }

    // Where one MapActor is nested in another, a route belongs to the inner one.
    bool Owns(EndpointBuilder endpoint) =>
        endpoint is RouteEndpointBuilder && endpoint.Metadata.OfType<MappedActor>().Last() == this;

    ActorRoute CreateRoute(
        RouteEndpointBuilder endpoint, MethodInfo handler, EndpointFilterDelegate next, bool isOutermost)
    {
        var name = endpoint.DisplayName;
        var declared = ShapeOf(MessageShape.ResultOf(handler), name);
        var unknown = declared.Type == typeof(object);
        if (ResponderMetadata.IsIn(endpoint.Metadata) && declared.Kind != MessageKind.OneWay && !unknown)
        {
            throw RouteMistakes.ResponderWithoutMessage(name, actor);
        }

        Misspellings.Check(name, prefix, endpoint.RoutePattern, handler);
        var readKey = KeyReader(endpoint, handler, sends: declared.Kind != MessageKind.None || unknown);

        // A filter further out is to see the reply itself.
        var flatReplies = isOutermost ? new FlatReplies(json) : null;
        return new ActorRoute(this, next, name, declared, readKey, ActorTimeout.In(endpoint.Metadata), flatReplies);
    }

    Func<HttpContext, string?>? KeyReader(RouteEndpointBuilder endpoint, MethodInfo handler, bool sends)
    {
        if (!Gateway.IsKeyed)
        {
            // A {key} that nothing can read would let every key share one actor's state without a word.
            return sends && prefix.GetParameter("key") is not null && handler.GetParameters().Length == 0
                ? throw RouteMistakes.NotKeyed(actor, "a {key} that its handler ignores")
                : null;
        }

        var name = endpoint.DisplayName;
        if (key is null && prefix.Parameters is [var only] && prefix.GetParameter("key") is null
            && endpoint.RoutePattern.GetParameter("key") is not null && Misspellings.Ignores(handler, "key"))
        {
            throw RouteMistakes.TwoKeys(name, only.Name, actor);
        }

        if ((key ?? RouteKey.Reader(prefix, endpoint.RoutePattern)) is { } reader)
        {
            return reader;
        }

        return sends ? throw RouteMistakes.NoKey(name, actor) : _ => throw RouteMistakes.NoKey(name, actor);
    }
}
