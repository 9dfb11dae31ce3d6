namespace Actors.Web;

/// <summary>A whole text message from a socket's peer.</summary>
/// <param name="Text">The text, put together from all of its fragments.</param>
public sealed record TextMessage(string Text) : IMessage<WebSocketActor>;
