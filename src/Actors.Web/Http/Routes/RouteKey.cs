using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Actors.Web;

/// <summary>Reads an actor's key from a route's placeholder.</summary>
internal static class RouteKey
{
    static readonly ActorError EncodedSlash = new(
        SystemError.InvalidKey, "A key in a path cannot hold %2F, because a%2Fb and a%252Fb cannot be told apart.");

    /// <summary>The reader of the placeholder that holds the key, or null if there is none.</summary>
    public static Func<HttpContext, string?>? Reader(RoutePattern prefix, RoutePattern route)
    {
        var placeholder = prefix.GetParameter("key")
            ?? (prefix.Parameters is [var only] ? only : route.GetParameter("key"));
        if (placeholder is not { Name: var name })
        {
            return null;
        }

        var type = TypeOf(placeholder);
        return type == typeof(string) ? context => Unambiguous(Read(context, name))
            : type == typeof(Guid) ? context => Canonical<Guid>(Read(context, name))
            : context => Canonical<long>(Read(context, name));
    }

    /// <summary>The type that a placeholder's constraints give it.</summary>
    public static Type TypeOf(RoutePatternParameterPart placeholder)
    {
        var constraints = placeholder.ParameterPolicies.Select(policy => policy.Content?.Split('(')[0]).ToArray();
        return Has("guid") ? typeof(Guid)
            : Has("int") ? typeof(int)
            : Has("long") || Has("min") || Has("max") || Has("range") ? typeof(long)
            : typeof(string);

        bool Has(string constraint) => constraints.Contains(constraint, StringComparer.OrdinalIgnoreCase);
    }

    static string? Read(HttpContext context, string name) =>
        Convert.ToString(context.Request.RouteValues[name], CultureInfo.InvariantCulture);

    static string? Unambiguous(string? key) =>
        key?.Contains("%2F", StringComparison.OrdinalIgnoreCase) == true ? throw new ActorException(EncodedSlash) : key;

    static string? Canonical<T>(string? key)
        where T : struct, IParsable<T>, ISpanFormattable
    {
        Span<char> text = stackalloc char[36];
        return T.TryParse(key, CultureInfo.InvariantCulture, out var value)
            && value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture)
            && !text[..length].SequenceEqual(key)
            ? new string(text[..length])
            : key;
    }
}
