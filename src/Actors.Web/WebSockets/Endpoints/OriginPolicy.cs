using Microsoft.AspNetCore.Http;

namespace Actors.Web.WebSockets;

/// <summary>Browsers send cookies with any page's handshake and apply no CORS, so the server must check.</summary>
internal static class OriginPolicy
{
    const string Any = "*";

    public static bool Allows(HttpRequest request, IList<string> allowed)
    {
        var header = request.Headers.Origin;
        if (header.Count == 0 || allowed.Contains(Any))
        {
            return true;
        }

        return header is [var text]
            && Parse(text) is { } origin
            && (IsOwn(origin, request) || allowed.Any(entry => origin.Equals(Parse(entry))));
    }

    public static bool IsValidEntry(string? entry) => entry == Any || Parse(entry) is not null;

    // Behind a proxy that ends TLS, an https page arrives as an http request. The reverse is never the same site.
    static bool IsOwn(Uri origin, HttpRequest request) =>
        (origin.Scheme == Uri.UriSchemeHttps || (origin.Scheme == Uri.UriSchemeHttp && !request.IsHttps))
        && origin.Equals(Parse($"{origin.Scheme}://{request.Host.ToUriComponent()}"));

    static Uri? Parse(string? text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var uri)
        && uri is { Host.Length: > 0, UserInfo: "", PathAndQuery: "/", Fragment: "" }
            ? uri
            : null;
}
