namespace Actors.Web;

/// <summary>A whole binary message from a socket's peer.</summary>
/// <param name="Data">The bytes, put together from all of their fragments. The receiver may keep them.</param>
public sealed record BinaryMessage(ReadOnlyMemory<byte> Data) : IMessage<WebSocketActor>;
