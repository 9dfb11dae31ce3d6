using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Actors.Web;

/// <summary>
/// Finds a handler's parameter that was meant for a placeholder. ASP.NET Core would look for it in the query, and
/// answer every request with an empty 400.
/// </summary>
internal static class Misspellings
{
    public static void Check(string? route, RoutePattern prefix, RoutePattern pattern, MethodInfo handler)
    {
        var parameters = handler.GetParameters();
        var untaken = pattern.Parameters.Select(placeholder => placeholder.Name)
            .Except(parameters.Select(NameInRoute), StringComparer.OrdinalIgnoreCase).ToArray();
        foreach (var name in parameters.Where(IsInferred).Select(NameInRoute))
        {
            // A handler seldom takes the prefix's placeholder, so {id} is no slip for 'bid'.
            var suspects = untaken.Where(placeholder => name == "key" || prefix.GetParameter(placeholder) is null);
            if (pattern.GetParameter(name) is null
                && suspects.FirstOrDefault(placeholder => IsSlip(placeholder, name)) is { } placeholder)
            {
                throw RouteMistakes.Misspelt(route, placeholder, name);
            }
        }
    }

    /// <summary>Whether it is certain that the handler does not read a placeholder.</summary>
    public static bool Ignores(MethodInfo handler, string placeholder) => handler.GetParameters().All(parameter =>
        IsSimple(parameter) && !NameInRoute(parameter).Equals(placeholder, StringComparison.OrdinalIgnoreCase));

    static bool IsSimple(ParameterInfo parameter) =>
        Type.GetTypeCode(parameter.ParameterType) != TypeCode.Object || parameter.ParameterType == typeof(Guid);

    static string NameInRoute(ParameterInfo parameter) =>
        parameter.GetCustomAttributes().OfType<IFromRouteMetadata>().FirstOrDefault()?.Name ?? parameter.Name ?? "";

    static bool IsInferred(ParameterInfo parameter) =>
        IsSimple(parameter) && !parameter.HasDefaultValue
        && !parameter.GetCustomAttributes().Any(source =>
            source is IFromQueryMetadata or IFromHeaderMetadata or IFromFormMetadata or IFromBodyMetadata);

    /// <summary>Whether one letter added, lost or changed, or two swapped, turns one name into the other.</summary>
    static bool IsSlip(string one, string other)
    {
        ReadOnlySpan<char> a = one.ToUpperInvariant(), b = other.ToUpperInvariant();
        var same = a.CommonPrefixLength(b);
        a = a[same..];
        b = b[same..];
        while (!a.IsEmpty && !b.IsEmpty && a[^1] == b[^1])
        {
            a = a[..^1];
            b = b[..^1];
        }

        // Names as short as x and y differ by one letter on purpose.
        return Math.Max(one.Length, other.Length) > 2
            && ((a.Length <= 1 && b.Length <= 1) || (a is [var x, var y] && b.SequenceEqual([y, x])));
    }
}
