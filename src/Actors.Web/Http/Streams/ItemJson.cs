using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Mvc;

namespace Actors.Web;

/// <summary>Writes a stream's items as JSON on one line, with the application's settings.</summary>
internal sealed class ItemJson(JsonSerializerOptions options, Type itemType)
{
    JsonTypeInfo? declared;

    public Type ItemType => itemType;

    public byte[] LineOf(object? item)
    {
        // As with a reply, a derived item shows all its members, unless its base says how to write it.
        var contract = declared ??= options.GetTypeInfo(itemType);
        var isDerived = item is not null && item.GetType() != itemType && contract.PolymorphismOptions is null;
        return Line(item, isDerived && options.TryGetTypeInfo(item!.GetType(), out var own) ? own : contract);
    }

    public byte[] LineOfProblem(ProblemDetails problem) => Line(problem, options.GetTypeInfo(typeof(ProblemDetails)));

    // JSON escapes a line break in a string, so a bare one is spacing: from indentation, or a converter's raw text.
    static byte[] Line(object? value, JsonTypeInfo contract)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(value, contract);
        json.AsSpan().Replace((byte)'\n', (byte)' ');
        json.AsSpan().Replace((byte)'\r', (byte)' ');
        return json;
    }
}
