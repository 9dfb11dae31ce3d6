using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing;

namespace Actors.Web;

/// <summary>
/// Stands in for a placeholder, such as <c>{key}</c>, that a handler does not name. API descriptions list only what
/// is bound, and an OpenAPI path with an undeclared placeholder is invalid.
/// </summary>
internal sealed class PlaceholderMetadata(string name, ParameterInfo parameter) : IParameterBindingMetadata
{
    static readonly Delegate Prototype = (string text, int number, long bigNumber, Guid id) => { };

    public string Name => name;

    public ParameterInfo ParameterInfo => parameter;

    public bool HasTryParse => true;

    public bool HasBindAsync => false;

    public bool IsOptional => false;

    public static void AddMissing(RouteEndpointBuilder endpoint)
    {
        var bound = endpoint.Metadata.OfType<IParameterBindingMetadata>().Select(RouteNameOf).ToArray();
        var missing = endpoint.RoutePattern.Parameters.ExceptBy(
            bound, placeholder => placeholder.Name, StringComparer.OrdinalIgnoreCase);

        // They go first, as a prefix does in the path.
        foreach (var (index, placeholder) in missing.Index())
        {
            var type = RouteKey.TypeOf(placeholder);
            var parameter = Prototype.Method.GetParameters().First(candidate => candidate.ParameterType == type);
            endpoint.Metadata.Insert(index, new PlaceholderMetadata(placeholder.Name, parameter));
        }
    }

    static string RouteNameOf(IParameterBindingMetadata bound) =>
        bound.ParameterInfo.GetCustomAttributes().OfType<IFromRouteMetadata>().FirstOrDefault()?.Name ?? bound.Name;
}
