using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Actors.Extensibility;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Options;

namespace Actors.Web;

/// <summary>
/// Lets responders and results cross between the nodes of a cluster. Without a cluster, nothing asks for it.
/// </summary>
internal sealed class WebWire(IServiceProvider services) : IConfigureOptions<WireContract>
{
    public void Configure(WireContract contract)
    {
        contract.Types.UnionWith(
        [
            typeof(RenderedResult), typeof(RequestError), typeof(SocketCloseReason), typeof(TextMessage),
            typeof(BinaryMessage),
        ]);
        contract.Converters.Add(new ResponderConverter());
        contract.Converters.Add(new SnapshotConverter());
        contract.ReplyAdapters.Add(
            reply => reply is IResult result and not RenderedResult
                ? RenderedResult.RenderAsync(result, services) : null);
    }

    static JsonTypeInfo<T> InfoOf<T>(JsonSerializerOptions options) => (JsonTypeInfo<T>)options.GetTypeInfo(typeof(T));

    sealed record TravellingResponder(RequestSnapshot Request, Promise<object?> Promise);

    sealed class ResponderConverter : JsonConverter<Responder>
    {
        public override Responder Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            var (request, promise) = JsonSerializer.Deserialize(ref reader, InfoOf<TravellingResponder>(options))!;
            return new(request, promise);
        }

        public override void Write(Utf8JsonWriter writer, Responder responder, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new(responder.Request, responder.Promise),
                InfoOf<TravellingResponder>(options));
    }

    sealed class SnapshotConverter : JsonConverter<RequestSnapshot>
    {
        public override RequestSnapshot Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize(ref reader, InfoOf<TravellingRequest>(options))!.ToSnapshot();

        public override void Write(Utf8JsonWriter writer, RequestSnapshot request, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, TravellingRequest.Of(request), InfoOf<TravellingRequest>(options));
    }
}
