using System.Security.Claims;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace Actors.Web;

/// <summary>A <see cref="RequestSnapshot"/> as plain data. The user is in the platform's own binary form.</summary>
internal sealed record TravellingRequest(
    string Method,
    string Path,
    string? Query,
    Dictionary<string, string> RouteValues,
    Dictionary<string, string?[]> Headers,
    byte[] User,
    ReadOnlyMemory<byte> Body)
{
    public static TravellingRequest Of(RequestSnapshot request)
    {
        using var user = new MemoryStream();
        request.User.WriteTo(new BinaryWriter(user));
        return new(
            request.Method,
            request.Path,
            QueryString.Create(request.Query).Value,
            request.RouteValues.ToDictionary(),
            request.Headers.ToDictionary(header => header.Key, header => header.Value.ToArray()),
            user.ToArray(),
            request.Body);
    }

    public RequestSnapshot ToSnapshot()
    {
        var context = new DefaultHttpContext
        {
            User = new ClaimsPrincipal(new BinaryReader(new MemoryStream(User))),
            Request = { Method = Method, Path = new(Path), QueryString = new(Query) },
        };
        foreach (var (name, value) in RouteValues)
        {
            context.Request.RouteValues[name] = value;
        }

        foreach (var (name, values) in Headers)
        {
            context.Request.Headers[name] = new StringValues(values);
        }

        return RequestSnapshot.Capture(context, Body);
    }
}
