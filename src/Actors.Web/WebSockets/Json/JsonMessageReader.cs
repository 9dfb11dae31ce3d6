using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Actors.Web.WebSockets;

/// <summary>Reads a JSON object as the derived type that its <c>type</c> field names.</summary>
internal sealed class JsonMessageReader
{
    public const string Discriminator = "type";

    readonly JsonTypeInfo baseType;
    readonly Dictionary<string, Type> types = [];

    public JsonMessageReader(JsonTypeInfo baseType)
    {
        this.baseType = baseType;
        foreach (var derived in baseType.PolymorphismOptions?.DerivedTypes ?? [])
        {
            if (derived.TypeDiscriminator is string name)
            {
                types[name] = derived.DerivedType;
            }
        }

        if (types.Count == 0)
        {
            throw new InvalidOperationException(
                $"{baseType.Type.Name} names no message types. " +
                "Give it a [JsonDerivedType(typeof(MyMessage), \"myMessage\")] attribute for each.");
        }
    }

    /// <summary>Returns the message, or an <see cref="InvalidMessage"/> that says what is wrong with it.</summary>
    public object Read(ReadOnlySpan<byte> json)
    {
        if (json.StartsWith(Encoding.UTF8.Preamble))
        {
            json = json[Encoding.UTF8.Preamble.Length..];
        }

        string? path = null;
        try
        {
            // Without a known type, the serializer may fall back to the base.
            if (JsonSerializer.Deserialize(json, baseType) is { } message && types.ContainsValue(message.GetType()))
            {
                return message;
            }
        }
        catch (Exception exception)
        {
            // A message's constructor or converter may throw anything at values that it dislikes.
            path = (exception as JsonException)?.Path;
        }

        return new InvalidMessage(Explain(json, path));
    }

    // The serializer's own messages name .NET types, which mean nothing to a client.
    string Explain(ReadOnlySpan<byte> json, string? path)
    {
        var options = baseType.Options;
        try
        {
            var root = JsonElement.Parse(json, new JsonDocumentOptions
            {
                AllowTrailingCommas = options.AllowTrailingCommas,
                CommentHandling = options.ReadCommentHandling,
                MaxDepth = options.MaxDepth,
            });
            return Explain(root, path);
        }
        catch (JsonException exception)
        {
            return "The message is not valid JSON " +
                $"(line {exception.LineNumber + 1}, byte {exception.BytePositionInLine + 1}).";
        }
        catch (InvalidOperationException)
        {
            return "The message holds an escape that is not valid Unicode.";
        }
    }

    string Explain(JsonElement root, string? path)
    {
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty(Discriminator, out var name))
        {
            return $"The message must be a JSON object with a '{Discriminator}' field.";
        }

        if (name.ValueKind != JsonValueKind.String || !types.TryGetValue(name.GetString()!, out var type))
        {
            return $"The '{Discriminator}' field must be one of: {string.Join(", ", types.Keys)}.";
        }

        if (path is ['$', '.', .. var field])
        {
            return $"The '{field}' field is not valid.";
        }

        var present = root.EnumerateObject().Select(property => property.Name).ToHashSet(
            baseType.Options.PropertyNameCaseInsensitive ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
        var missing = baseType.Options.GetTypeInfo(type).Properties
            .FirstOrDefault(property => property.IsRequired && !present.Contains(property.Name));
        return missing is null
            ? $"The fields do not make a valid '{name}' message."
            : $"The '{missing.Name}' field is required.";
    }
}
