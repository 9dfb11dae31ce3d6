using System.Net.WebSockets;

namespace Actors.Web.WebSockets;

/// <summary>An outgoing message. Its payload never changes, so the sockets of a group can share one.</summary>
internal readonly record struct Frame(WebSocketMessageType Type, byte[] Payload)
{
    // An array's header and a slot in the queue: without them, empty messages could pile up for ever.
    const int Overhead = 40;

    public static Frame Close => new(WebSocketMessageType.Close, []);

    /// <summary>The bytes that the frame holds while it waits.</summary>
    public long Cost => (long)Payload.Length + Overhead;
}
