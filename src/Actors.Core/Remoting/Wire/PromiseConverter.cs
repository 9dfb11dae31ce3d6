using System.Text.Json;
using System.Text.Json.Serialization;

namespace Actors;

/// <summary>Tells the converter which node the value on this thread comes from or goes to.</summary>
internal readonly struct PromiseConverter(Peer? outer) : IDisposable
{
    [ThreadStatic]
    static Peer? current;

    public static Peer Peer => current ?? throw new JsonException("A promise can go to one actor, but not to a group.");

    public static PromiseConverter Use(Peer? peer)
    {
        var scope = new PromiseConverter(current);
        current = peer;
        return scope;
    }

    public void Dispose() => current = outer;
}

/// <summary>A promise travels as the number of a request, which the promise on the other side answers.</summary>
internal sealed class PromiseConverter<T> : JsonConverter<Promise<T>>
{
    public override Promise<T> Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
        new(PromiseConverter.Peer.Receiver.PromiseOf(reader.GetInt64(), typeof(T)));

    public override void Write(Utf8JsonWriter writer, Promise<T> promise, JsonSerializerOptions options) =>
        writer.WriteNumberValue(PromiseConverter.Peer.Export(promise.Pledge, typeof(T)));
}
