using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Routing;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Actors.Web;

/// <summary>Describes a route by its actor's reply, where the framework took the message for the response.</summary>
internal static class ReplyMetadata
{
    public static void Describe(RouteEndpointBuilder endpoint, MethodInfo handler, MessageShape message)
    {
        PlaceholderMetadata.AddMissing(endpoint);
        if (message.Kind == MessageKind.None)
        {
            return;
        }

        var inferred = endpoint.Metadata.OfType<IProducesResponseTypeMetadata>()
            .FirstOrDefault(response => response.StatusCode == Status200OK && response.Type == message.Type);
        if (inferred is not null)
        {
            endpoint.Metadata.Remove(inferred);
        }

        var waits = message.Kind != MessageKind.OneWay || ResponderMetadata.IsIn(endpoint.Metadata);
        if (message is { Kind: MessageKind.Stream, Reply: { } item })
        {
            AddSuccess(endpoint, Status200OK, Nullable.GetUnderlyingType(item) ?? item, StreamFormat.MediaTypes);
            AddProblem(endpoint, Status406NotAcceptable);
        }
        else if (message.Reply is { } reply && !reply.IsAssignableTo(typeof(IResult)))
        {
            AddSuccess(endpoint, Status200OK, Nullable.GetUnderlyingType(reply) ?? reply);
            if (!reply.IsValueType || Nullable.GetUnderlyingType(reply) is not null)
            {
                AddProblem(endpoint, Status404NotFound);
            }
        }
        else if (message.Reply is null || !DescribesItself(message.Reply, handler, endpoint))
        {
            AddSuccess(
                endpoint,
                message.Kind == MessageKind.Request ? Status204NoContent : waits ? Status200OK : Status202Accepted);
        }

        AddProblem(endpoint, Status400BadRequest);
        AddProblem(endpoint, Status503ServiceUnavailable);
        if (waits)
        {
            AddProblem(endpoint, Status504GatewayTimeout);
        }
    }

    /// <summary>Lets a typed result, such as <c>Created&lt;T&gt;</c>, add its own metadata.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Without the method, a plain 200 is shown.")]
    static bool DescribesItself(Type result, MethodInfo handler, EndpointBuilder endpoint)
    {
        const string Name = nameof(IEndpointMetadataProvider.PopulateMetadata);
        var populate = result.IsAssignableTo(typeof(IEndpointMetadataProvider))
            ? result.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
                .FirstOrDefault(method => method.Name.EndsWith(Name, StringComparison.Ordinal))
            : null;
        populate?.Invoke(null, [handler, endpoint]);
        return populate is not null;
    }

    // What the application says of a status, with Produces or an attribute, is left as it is.
    static void AddSuccess(EndpointBuilder endpoint, int status, Type? body = null, string[]? mediaTypes = null)
    {
        if (!Statuses(endpoint).Any(known => body is null ? known < 300 : known == status))
        {
            endpoint.Metadata.Add(body is null
                ? new ProducesResponseTypeMetadata(status, typeof(void))
                : new ProducesResponseTypeMetadata(status, body, mediaTypes ?? ["application/json"]));
        }
    }

    static void AddProblem(EndpointBuilder endpoint, int status)
    {
        if (!Statuses(endpoint).Contains(status))
        {
            endpoint.Metadata.Add(
                new ProducesResponseTypeMetadata(status, typeof(ProblemDetails), ["application/problem+json"]));
        }
    }

    static IEnumerable<int> Statuses(EndpointBuilder endpoint) =>
        endpoint.Metadata.OfType<IProducesResponseTypeMetadata>().Select(response => response.StatusCode)
            .Concat(endpoint.Metadata.OfType<IApiResponseMetadataProvider>().Select(response => response.StatusCode));
}
