using System.Buffers;
using System.Text.Json;
using Actors.Web.Sockets;

namespace Actors.Web.WebSockets;

/// <summary>What is wrong with a peer's message, and the error that tells the peer so.</summary>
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

        return new Frame(FrameKind.Text, buffer.WrittenSpan.ToArray());
    }
}
