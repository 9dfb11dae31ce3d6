using System.Diagnostics.CodeAnalysis;
using Actors.Extensibility;

namespace Actors.Web.WebSockets;

/// <summary>
/// The actor's half of a handshake. It holds the actor's mailbox from construction until the socket is open, so the
/// start hook can send, and a refused actor never starts.
/// </summary>
internal sealed class SocketOpening(RequestSnapshot request, WebSocketHandshake handshake, Promise<bool> decided)
{
    readonly TaskCompletionSource<ActorSocket?> opened = new(TaskCreationOptions.RunContinuationsAsynchronously);
    volatile SocketConnection? connection;

    public static ActorRef Spawn<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TActor>(
        ActorSystem system, SocketOpening opening)
        where TActor : WebSocketActor =>
        ActorSeams.Spawn<TActor>(system, opening.PrepareAsync, opening.OnEnding, Supervision.Stop);

    public void Open(SocketConnection open, MessageCodec codec)
    {
        connection = open;
        opened.SetResult(new ActorSocket(open, codec, handshake.SubProtocol));
    }

    /// <summary>Lets the actor end without starting, unless the socket has been opened.</summary>
    public void Abandon() => opened.TrySetResult(null);

    void OnEnding() => connection?.StartDeadline();

    async ValueTask PrepareAsync(WebSocketActor actor)
    {
        actor.Attach(request);

        // An actor that chose to be restarted comes here again, to a socket that is already open.
        if (!opened.Task.IsCompleted)
        {
            await actor.DecideAsync(handshake);
            handshake.MarkDecided();
            decided.Deliver(true);
        }

        if (await opened.Task is { } socket)
        {
            actor.Attach(socket);
        }
        else
        {
            actor.Stop();
        }
    }
}
