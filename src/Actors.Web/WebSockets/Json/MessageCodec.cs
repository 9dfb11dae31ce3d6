using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Actors.Web.WebSockets;

/// <summary>Turns payloads into an actor's messages, and its values into JSON.</summary>
internal sealed class MessageCodec
{
    readonly JsonTypeInfo anyValue;
    readonly JsonMessageReader? typedMessages;

    /// <param name="application">The application's HTTP JSON options.</param>
    /// <param name="baseType">The base of the typed messages, or null to leave text as it is.</param>
    public MessageCodec(JsonSerializerOptions application, Type? baseType)
    {
        var options = new JsonSerializerOptions(application) { AllowOutOfOrderMetadataProperties = true };
        var resolver = application.TypeInfoResolver ?? JsonTypeInfoResolver.Combine();
        options.TypeInfoResolver = resolver.WithAddedModifier(info =>
        {
            if (info.Type == baseType && info.PolymorphismOptions is { } polymorphism)
            {
                polymorphism.TypeDiscriminatorPropertyName = JsonMessageReader.Discriminator;
            }
        });
        options.MakeReadOnly();

        // Written as an object, a value gets the discriminator of its nearest polymorphic base.
        anyValue = options.GetTypeInfo(typeof(object));
        typedMessages = baseType is null ? null : new JsonMessageReader(options.GetTypeInfo(baseType));
    }

    public bool IsTyped => typedMessages is not null;

    public byte[] Serialize(object value) => JsonSerializer.SerializeToUtf8Bytes(value, anyValue);

    public object Decode(WebSocketMessageType type, ReadOnlySpan<byte> payload) => type == WebSocketMessageType.Binary
        ? new BinaryMessage(payload.ToArray())
        : typedMessages?.Read(payload) ?? new TextMessage(Encoding.UTF8.GetString(payload));
}
