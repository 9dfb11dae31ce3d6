using System.Text.Encodings.Web;

namespace Actors;

internal static class Names
{
    /// <summary>How logs and errors name an actor. A key may be a user's text, so it is quoted and escaped.</summary>
    public static string Of(Type actorType, string? key) => key is null
        ? actorType.Name
        : $"{actorType.Name}[\"{JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(key)}\"]";
}
