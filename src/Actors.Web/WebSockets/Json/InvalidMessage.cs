using System.Buffers;
using System.Net.WebSockets;
using System.Text.Json;

namespace Actors.Web.WebSockets;

/// <summary>Stands in line for an unreadable message, so that the error keeps its place among replies.</summary>
internal sealed record InvalidMessage(string Detail)
{
    public static InvalidMessage Unhandled { get; } = new("The endpoint does not handle this message.");

    // Written by hand: the shape is a contract, whatever naming policy the application has.
    public Frame ToFrame()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString(JsonMessageReader.Discriminator, "error");
            json.WriteString("code", nameof(InvalidMessage));
            json.WriteString("detail", Detail);
            json.WriteEndObject();
        }

        return new Frame(WebSocketMessageType.Text, buffer.WrittenSpan.ToArray());
    }
}
