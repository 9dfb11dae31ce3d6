using System.Globalization;
using System.Security.Claims;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features.Authentication;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;

namespace Actors.Web;

/// <summary>A read-only copy of an HTTP request, which an actor may keep after the request has ended.</summary>
public sealed class RequestSnapshot
{
    // Every idle socket keeps a snapshot, so the parts stay in arrays until somebody asks for a dictionary.
    // Threads that race to ask build equal ones, and it does not matter whose is kept.
    readonly KeyValuePair<string, string>[] routeValues;
    readonly KeyValuePair<string, StringValues>[] headers;
    readonly string? query;
    ClaimsPrincipal? user;

    RequestSnapshot(HttpContext context, ReadOnlyMemory<byte> body)
    {
        var request = context.Request;
        Method = request.Method;
        Path = request.Path.Value ?? "";
        Body = body;
        routeValues = [.. request.RouteValues.Select(AsText)];
        headers = [.. request.Headers];
        query = request.QueryString.Value;
        user = context.Features.Get<IHttpAuthenticationFeature>()?.User;
    }

    /// <summary>The HTTP method, such as <c>GET</c>.</summary>
    public string Method { get; }

    /// <summary>The decoded path, without the application's path base or the query.</summary>
    public string Path { get; }

    /// <summary>The values of the route's placeholders. Names ignore case.</summary>
    public IReadOnlyDictionary<string, string> RouteValues => field ??= new RouteValueMap(routeValues);

    /// <summary>The query. Names ignore case, and a missing one has no values.</summary>
    public IQueryCollection Query => field ??= new QueryCollection(QueryHelpers.ParseQuery(query));

    /// <summary>The headers, which cannot be changed. Names ignore case, and a missing one has no values.</summary>
    public IHeaderDictionary Headers => field ??=
        new HeaderDictionary(new Dictionary<string, StringValues>(headers, StringComparer.OrdinalIgnoreCase))
        {
            IsReadOnly = true,
        };

    /// <summary>The caller, who has no claims if not authenticated.</summary>
    public ClaimsPrincipal User => user ??= new ClaimsPrincipal(new ClaimsIdentity());

    /// <summary>The body. It is empty for a WebSocket's handshake.</summary>
    public ReadOnlyMemory<byte> Body { get; }

    internal static RequestSnapshot Capture(HttpContext context, ReadOnlyMemory<byte> body = default) =>
        new(context, body);

    static KeyValuePair<string, string> AsText(KeyValuePair<string, object?> pair) =>
        new(pair.Key, Convert.ToString(pair.Value, CultureInfo.InvariantCulture) ?? "");
}
