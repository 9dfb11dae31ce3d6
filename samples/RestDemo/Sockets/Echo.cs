namespace RestDemo;

public sealed class Echo : WebSocketActor
{
    protected override Behavior Receive() => new Behavior()
        .On((TextMessage message) => Socket.SendText(message.Text))
        .On((BinaryMessage message) => Socket.SendBinary(message.Data));
}
