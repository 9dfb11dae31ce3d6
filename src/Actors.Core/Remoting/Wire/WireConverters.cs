using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Actors;

/// <summary>A message of any registered type, inside another.</summary>
internal sealed record AnyMessage(object Value);

/// <summary>How the runtime's own types travel inside messages.</summary>
internal sealed class WireConverters(Network network) : JsonConverterFactory
{
    public override bool CanConvert(Type type) => type == typeof(ActorRef) || type == typeof(ActorError)
        || type == typeof(AnyMessage) || IsMadeFrom(type, typeof(ActorRef<>)) || IsMadeFrom(type, typeof(Promise<>));

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "A cluster is not compiled ahead of time.")]
    public override JsonConverter CreateConverter(Type type, JsonSerializerOptions options) =>
        type == typeof(ActorRef) ? new HandleConverter(network, typeof(Actor))
        : type == typeof(ActorError) ? new ErrorConverter(network)
        : type == typeof(AnyMessage) ? new AnyMessageConverter(network)
        : IsMadeFrom(type, typeof(Promise<>))
            ? (JsonConverter)Activator.CreateInstance(
                typeof(PromiseConverter<>).MakeGenericType(type.GenericTypeArguments))!
            : (JsonConverter)Activator.CreateInstance(
                typeof(HandleConverter<>).MakeGenericType(type.GenericTypeArguments), network)!;

    static bool IsMadeFrom(Type type, Type open) => type.IsGenericType && type.GetGenericTypeDefinition() == open;

    /// <summary>A spawned actor is <c>[node, number]</c>, and any other is <c>"type/key"</c>.</summary>
    sealed class HandleConverter(Network network, Type actorType) : JsonConverter<ActorRef>
    {
        public override ActorRef Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            var handle = JsonElement.ParseValue(ref reader);
            if (handle.ValueKind == JsonValueKind.Array)
            {
                return new(network.Resolve(handle[0].GetString()!, handle[1].GetInt64(), actorType));
            }

            return network.RouterOf(handle.GetString()!, out var key) is { } router && router.IsValid(key)
                ? new(new ClusterAddress(router, key))
                : throw new ActorException(RemoteErrors.UnknownActor);
        }

        public override void Write(Utf8JsonWriter writer, ActorRef handle, JsonSerializerOptions options)
        {
            if (handle.Target.Address is ClusterAddress hosted)
            {
                writer.WriteStringValue(hosted.Router.NameOf(hosted.Key));
                return;
            }

            var remote = handle.Target as RemoteActor;
            writer.WriteStartArray();
            writer.WriteStringValue(remote?.Node ?? network.Transport.LocalNode);
            writer.WriteNumberValue(remote?.Id ?? network.Exports.IdOf(handle.Target));
            writer.WriteEndArray();
        }
    }

    sealed class HandleConverter<TActor>(Network network) : JsonConverter<ActorRef<TActor>>
    {
        readonly HandleConverter untyped = new(network, typeof(TActor));

        public override ActorRef<TActor> Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            untyped.Read(ref reader, typeof(ActorRef), options).As<TActor>();

        public override void Write(Utf8JsonWriter writer, ActorRef<TActor> handle, JsonSerializerOptions options) =>
            untyped.Write(writer, handle, options);
    }

    /// <summary>As <c>[category, code, message]</c>. The exception behind it stays in its own node's log.</summary>
    sealed class ErrorConverter(Network network) : JsonConverter<ActorError>
    {
        const int LongestMessage = 4096;

        public override ActorError Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            var error = JsonElement.ParseValue(ref reader);
            var (category, name, message) = (error[0].GetString()!, error[1].GetString()!, error[2].GetString());
            return network.Wire.Find(WireTypes.IdOf(category)) is { Type: { IsEnum: true } codes }
                && Enum.TryParse(codes, name, out var code)
                ? new((Enum)code, message)
                : new(SystemError.UnknownMessage, $"This node does not know the error {category}.{name}: {message}");
        }

        public override void Write(Utf8JsonWriter writer, ActorError error, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            writer.WriteStringValue(WireTypes.NameOf(error.Code.GetType()));
            writer.WriteStringValue(error.Code.ToString());
            writer.WriteStringValue(error.Message?[..Math.Min(error.Message.Length, LongestMessage)]);
            writer.WriteEndArray();
        }
    }

    /// <summary>As <c>[type's number, value]</c>.</summary>
    sealed class AnyMessageConverter(Network network) : JsonConverter<AnyMessage>
    {
        public override AnyMessage Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            var pair = JsonElement.ParseValue(ref reader);
            var known = network.Wire.Find(pair[0].GetUInt64()) ?? throw new ActorException(RemoteErrors.UnknownType);
            return new(pair[1].Deserialize(options.GetTypeInfo(known.Type))!);
        }

        public override void Write(Utf8JsonWriter writer, AnyMessage message, JsonSerializerOptions options)
        {
            var type = message.Value.GetType();
            writer.WriteStartArray();
            writer.WriteNumberValue(network.Wire.Find(type)?.Id
                ?? throw new ActorException(RemoteErrors.Unregistered(type)));
            JsonSerializer.Serialize(writer, message.Value, options.GetTypeInfo(type));
            writer.WriteEndArray();
        }
    }
}
