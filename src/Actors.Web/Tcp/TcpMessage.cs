namespace Actors.Web;

/// <summary>A whole message from a TCP peer, as its <see cref="TcpFraming"/> cut it.</summary>
/// <param name="Data">The bytes, without their delimiter or length prefix. The receiver may keep them.</param>
public sealed record TcpMessage(ReadOnlyMemory<byte> Data) : IMessage<TcpActor>;
