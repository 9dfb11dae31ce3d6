using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Actors;

/// <summary>One call of <see cref="ActorsBuilder.ConfigureJson"/>.</summary>
internal sealed record ActorJson(Action<JsonSerializerOptions> Configure)
{
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Reflection is used only where it is enabled.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Reflection is used only where it is enabled.")]
    public static JsonSerializerOptions Create(IEnumerable<ActorJson> settings)
    {
        // Without its fields, a tuple would be stored as {}.
        var options = new JsonSerializerOptions { IncludeFields = true };
        options.TypeInfoResolverChain.Add(
            JsonSerializer.IsReflectionEnabledByDefault
                ? new DefaultJsonTypeInfoResolver()
                : JsonTypeInfoResolver.Combine());
        foreach (var setting in settings)
        {
            setting.Configure(options);
        }

        options.MakeReadOnly();
        return options;
    }
}
