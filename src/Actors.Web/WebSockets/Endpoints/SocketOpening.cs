using System.Diagnostics.CodeAnalysis;
using Actors.Extensibility;
using Actors.Web.Sockets;

namespace Actors.Web.WebSockets;

/// <summary>
/// The actor's half of a handshake. It holds the actor's mailbox from construction until the socket is open, so the
/// start hook can send, and a refused actor never starts. Afterwards it tells the connection of the actor's end.
/// </summary>
internal sealed class SocketOpening(RequestSnapshot request, WebSocketHandshake handshake, Promise<bool> decided)
    : ActorAttendant
{
    // Let go of once the socket is open, since every idle socket would keep it.
    volatile Negotiation? negotiation = new(handshake, decided);
    volatile ActorSocket? socket;

    public static ActorRef Spawn<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TActor>(
        ActorSystem system, SocketOpening opening)
        where TActor : WebSocketActor => ActorSeams.Spawn<TActor>(system, opening, Supervision.Stop);

    public void Open(ActorSocket open)
    {
        socket = open;
        negotiation?.TrySetResult();
        negotiation = null;
    }

    /// <summary>Lets the actor end without starting, unless the socket has been opened.</summary>
    public void Abandon() => negotiation?.TrySetResult();

    public override async ValueTask PrepareAsync(Actor actor)
    {
        var own = (WebSocketActor)actor;
        own.Attach(request);

        // An actor that chose to be restarted comes here again, to a socket that is already open.
        if (negotiation is { Task.IsCompleted: false } opening)
        {
            await own.DecideAsync(opening.Handshake);
            opening.Handshake.MarkDecided();
            opening.Decided.Deliver(true);
            await opening.Task;
        }

        if (socket is null)
        {
            own.Stop();
        }
        else
        {
            own.Attach(socket);

            // Those of an instance that this one replaces.
            socket.Connection.EndStreams();
        }
    }

    public override void OnEnding() => socket?.Connection.StartDeadline();

    // An actor whose constructor or handshake throws ends without deciding. One that has decided waits for the socket.
    public override void OnEnded(ActorError reason)
    {
        negotiation?.Decided.Fail(reason);
        socket?.Connection.Close(Closure.AfterExit(reason));
    }

    sealed class Negotiation(WebSocketHandshake handshake, Promise<bool> decided)
        : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public WebSocketHandshake Handshake => handshake;

        public Promise<bool> Decided => decided;
    }
}
