using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Actors.Web;

/// <summary>Endpoint metadata: the placeholders of an actor's route.</summary>
internal sealed record RoutePlaceholders(IReadOnlyList<RoutePatternParameterPart> All);

/// <summary>Adds <c>{key}</c>, and any other placeholder that a handler does not name, to API descriptions.</summary>
internal sealed class PlaceholderDescriber : IApiDescriptionProvider
{
    public int Order => 0;

    public void OnProvidersExecuting(ApiDescriptionProviderContext context)
    {
    }

    public void OnProvidersExecuted(ApiDescriptionProviderContext context)
    {
        foreach (var api in context.Results)
        {
            var placeholders = api.ActionDescriptor.EndpointMetadata.OfType<RoutePlaceholders>().FirstOrDefault();
            var missing = placeholders?.All.Where(placeholder => !Describes(api, placeholder.Name)).ToArray() ?? [];
            foreach (var (index, placeholder) in missing.Index())
            {
                api.ParameterDescriptions.Insert(index, new ApiParameterDescription
                {
                    Name = placeholder.Name,
                    Source = BindingSource.Path,
                    Type = RouteKey.TypeOf(placeholder),
                    IsRequired = true,
                });
            }
        }
    }

    static bool Describes(ApiDescription api, string name) => api.ParameterDescriptions.Any(parameter =>
        parameter.Source == BindingSource.Path && name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase));
}
