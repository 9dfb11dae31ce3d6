namespace Actors.Web.Tests.Diagnostics;

internal sealed record Pay : IRequest<Till, int>;

internal sealed record Jam(string Card) : IRequest<Till>;

internal sealed record Stall(TaskCompletionSource Reached, Task Until) : IRequest<Till>;

internal sealed record Unheard : IRequest<Till>;

internal sealed record Book : IRequest<Books, int>;

internal sealed class Till(ActorRef<Books> books) : Actor
{
    protected override Supervision Supervision => Supervision.Restart;

    protected override Behavior Receive() => new Behavior()
        .Answer(async (Pay _) => await books.RequestAsync(new Book()))
        .On((Jam _) => throw new IOException("The drawer is stuck."))
        .On((Stall stall) =>
        {
            stall.Reached.SetResult();
            return stall.Until;
        });
}

internal sealed class Books : DurableActor<int>
{
    protected override Behavior Receive() => new Behavior().Answer((Book _) => ++State);
}

internal sealed class Window : WebSocketActor
{
    protected override Behavior Receive() => new Behavior().On((TextMessage message) => Socket.SendText(message.Text));
}
