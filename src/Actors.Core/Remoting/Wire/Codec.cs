using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Actors;

/// <summary>Writes and reads the JSON of one type.</summary>
internal class Codec(JsonTypeInfo type)
{
    public static Codec For(JsonTypeInfo type) => type.Options.NumberHandling is not JsonNumberHandling.Strict
        ? new(type)
        : type.Converter switch
        {
            JsonConverter<int> converter => new Scalar<int>(type, converter),
            JsonConverter<long> converter => new Scalar<long>(type, converter),
            JsonConverter<bool> converter => new Scalar<bool>(type, converter),
            JsonConverter<decimal> converter => new Scalar<decimal>(type, converter),
            _ => new Codec(type),
        };

    public virtual void Write(Utf8JsonWriter writer, object value) => JsonSerializer.Serialize(writer, value, type);

    public virtual object? Read(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize(json, type);

    /// <summary>For one token, setting the serializer up takes several times as long as its converter does.</summary>
    sealed class Scalar<T>(JsonTypeInfo type, JsonConverter<T> converter) : Codec(type)
        where T : struct
    {
        readonly JsonSerializerOptions options = type.Options;

        public override void Write(Utf8JsonWriter writer, object value)
        {
            converter.Write(writer, (T)value, options);
            writer.Flush();
        }

        public override object? Read(ReadOnlySpan<byte> json)
        {
            var reader = new Utf8JsonReader(json);
            reader.Read();
            return converter.Read(ref reader, typeof(T), options);
        }
    }
}
