using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;

namespace Actors.Web;

/// <summary>
/// Sends a route's replies in one write, with their length, if their type holds no collection. The framework streams
/// all JSON in chunks, which such a reply has no use for. The JSON is the same either way.
/// </summary>
internal sealed class FlatReplies(JsonSerializerOptions options)
{
    readonly ConcurrentDictionary<Type, bool> known = new();

    // Written as an object, a derived reply gets its base's type discriminator, as it does from the framework.
    readonly JsonTypeInfo asObject = options.GetTypeInfo(typeof(object));

    /// <summary>What to hand to the framework in place of a reply.</summary>
    public object Render(object reply) =>
        IsFlat(reply.GetType()) ? new Json(JsonSerializer.SerializeToUtf8Bytes(reply, asObject)) : reply;

    bool IsFlat(Type type) => known.GetOrAdd(type, static (type, self) => self.Examine(type), this);

    bool Examine(Type reply) => !reply.IsAssignableTo(typeof(IResult)) && HoldsOnlyValues(reply, within: []);

    // A member declared as object, as a polymorphic base or as its own type may hold a collection. What a converter
    // writes, such as a string or a JsonElement, is one value: the framework cannot stream it in parts either.
    bool HoldsOnlyValues(Type type, Type[] within) =>
        type != typeof(object)
        && !within.Contains(type)
        && options.TryGetTypeInfo(Nullable.GetUnderlyingType(type) ?? type, out var contract)
        && contract is { Kind: JsonTypeInfoKind.None or JsonTypeInfoKind.Object, PolymorphismOptions: null }
        && contract.Properties.All(property => property.Get is null
            || (property.CustomConverter is null && HoldsOnlyValues(property.PropertyType, [.. within, type])));

    sealed class Json(byte[] body) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            var response = httpContext.Response;
            response.ContentType = "application/json; charset=utf-8";
            response.ContentLength = body.Length;
            return response.Body.WriteAsync(body, 0, body.Length);
        }
    }
}
