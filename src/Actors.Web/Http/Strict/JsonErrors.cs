using System.Text;
using System.Text.Json;

namespace Actors.Web;

/// <summary>Rewrites the serializer's errors so that they name JSON fields instead of .NET types.</summary>
/// <remarks>Only its text tells one cause from another. If that text changes, the field is still named.</remarks>
internal static class JsonErrors
{
    const string MissingFields = "missing required properties including: ";

    public static ActorError MissingType { get; } =
        new(RequestError.InvalidField, "An object in the body must begin with the field that gives its type.");

    public static bool LacksType(NotSupportedException failure) =>
        failure.Message.Contains("must specify a type discriminator", StringComparison.Ordinal);

    public static ActorError For(JsonException failure)
    {
        // The reader's errors, which are about syntax, arrive wrapped in the serializer's.
        if (failure.InnerException is JsonException)
        {
            return new(
                RequestError.MalformedJson,
                $"The body is not valid JSON at line {failure.LineNumber + 1}, byte {failure.BytePositionInLine + 1}.");
        }

        var subject = failure.Path is null or "$" ? "The body" : $"The field '{failure.Path[1..].TrimStart('.')}'";
        var fault = failure.Message switch
        {
            _ when failure.GetBaseException() is DecoderFallbackException =>
                "is not valid UTF-8. Send UTF-8, or declare the charset in the Content-Type",
            var text when text.Split(MissingFields) is [_, var names] => $"is missing {names.TrimEnd('.')}",
            var text when text.Contains("null values", StringComparison.Ordinal) => "must not be null",
            var text when text.StartsWith("Duplicate", StringComparison.Ordinal) => "is repeated",
            _ => "has a value of the wrong type, or out of range",
        };
        return new(RequestError.InvalidField, $"{subject} {fault}.");
    }
}
