using Actors.Extensibility;

namespace Actors.Web.Tcp;

/// <summary>Gives an accepted connection's actor its socket, and says when that actor has started.</summary>
internal sealed class TcpOpening : ActorAttendant
{
    readonly TaskCompletionSource<TcpSocket> opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    TcpSocket? socket;

    /// <summary>Ends after the start hook, which may choose the first framing, or with the actor.</summary>
    public Task Started => started.Task;

    public void Open(TcpSocket open) => opened.SetResult(open);

    public override async ValueTask PrepareAsync(Actor actor)
    {
        socket = await opened.Task;
        ((TcpActor)actor).Attach(socket);

        // An actor that chose to be restarted keeps the connection, but not the streams of its last instance.
        socket.Connection.EndStreams();
        actor.Interleave(async () =>
        {
            // The rest waits in the mailbox, which is held until the start hook is done.
            await Task.Yield();
            started.TrySetResult();
        });
    }

    public override void OnEnding() => socket?.Connection.StartDeadline();

    public override void OnEnded(ActorError reason) => started.TrySetResult();
}
