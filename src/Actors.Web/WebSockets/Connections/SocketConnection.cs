using System.Net.WebSockets;
using Actors.Extensibility;
using Microsoft.Extensions.Logging;

namespace Actors.Web.WebSockets;

/// <summary>What the connections of one endpoint share.</summary>
internal sealed record SocketSettings(
    WebSocketActorOptions Options, MessageCodec Codec, TimeProvider Time, ILogger Logger);

/// <summary>Ties an open socket to its actor: messages go both ways, and whichever ends first ends the other.</summary>
/// <remarks>It and its queues lock on themselves, which spares each idle socket three objects.</remarks>
internal sealed class SocketConnection
{
    static readonly TimeSpan FullMailboxPause = TimeSpan.FromMilliseconds(10);

    readonly WebSocket socket;
    readonly ActorRef actor;
    readonly ActorGateway gateway;
    readonly SocketSettings settings;
    readonly SendQueue outgoing;
    readonly ReceiveQueue incoming;
    Closure? closure;
    ITimer? deadline;
    bool hasDropped;

    public SocketConnection(WebSocket socket, ActorRef actor, SocketSettings settings)
    {
        this.socket = socket;
        this.actor = actor;
        this.settings = settings;
        gateway = ActorGateway.For(actor);
        outgoing = new SendQueue(socket, settings.Options);
        incoming = new ReceiveQueue(this, settings.Options);
    }

    /// <summary>The first cause of the end. Later ones change nothing.</summary>
    public Closure? Closure => Volatile.Read(ref closure);

    /// <summary>Runs until both socket and actor have ended. Nothing touches the socket afterwards.</summary>
    /// <param name="stopping">Closes the socket because the server is shutting down.</param>
    /// <param name="cut">Says that the transport has been cut.</param>
    public async Task RunAsync(CancellationToken stopping, CancellationToken cut)
    {
        using var owned = socket;
        using var onStopping = stopping.UnsafeRegister(static self => ((SocketConnection)self!).Close(Closure.ShuttingDown), this);
        using var onCut = cut.UnsafeRegister(static self => ((SocketConnection)self!).StartDeadline(), this);
        var reader = new MessageReader(socket, settings.Codec, incoming, settings.Options.MaxMessageBytes);
        var cause = Decide(await reader.ReadAsync());

        // What arrived whole before the end is still handled, and its replies go ahead of the close frame.
        await incoming.WaitUntilHandledAsync();
        Close(cause);
        await reader.SkipToCloseAsync();
        await outgoing.CloseAsync(cause);
        await actor.WaitForExitAsync();

        // This waits for a running callback, which could otherwise abort a request that has been recycled.
        await deadline!.DisposeAsync();
        SocketLog.Closed(settings.Logger, cause.Reason.Code, (int?)cause.Status);
        if (cause.PeerBrokeProtocol)
        {
            // Disposing the socket now would reset the connection before the peer has read why.
            await Task.Delay(settings.Options.CloseTimeout, settings.Time, cut);
        }
    }

    public void Send(Frame frame)
    {
        if (!outgoing.TrySend(frame, out var dropped))
        {
            SocketLog.ClosingSlowPeer(settings.Logger, settings.Options.MaxSendBufferBytes);
            Close(Closure.SendBufferFull(settings.Options.MaxSendBufferBytes));
        }
        else if (dropped > 0 && !Interlocked.Exchange(ref hasDropped, true))
        {
            SocketLog.DroppingMessages(settings.Logger, settings.Options.MaxSendBufferBytes);
        }
    }

    /// <summary>Ends socket and actor. Callers may race: each step is idempotent and uses the first cause.</summary>
    public void Close(Closure cause)
    {
        cause = Decide(cause);
        actor.Stop(cause.Reason);
        incoming.Close();
        _ = outgoing.CloseAsync(cause);
    }

    /// <summary>
    /// Allows the close timeout for an orderly end. A transport that has been cut calls only this, because the peer's
    /// last messages and its close frame may still be waiting to be read. So does an actor whose stop hook may yet send.
    /// </summary>
    public void StartDeadline()
    {
        lock (this)
        {
            deadline ??= settings.Time.CreateTimer(
                static self => ((SocketConnection)self!).Abort(),
                this,
                settings.Options.CloseTimeout,
                Timeout.InfiniteTimeSpan);
        }
    }

    Closure Decide(Closure cause)
    {
        var first = Interlocked.CompareExchange(ref closure, cause, null) ?? cause;
        StartDeadline();
        return first;
    }

    void Abort()
    {
        Close(Closure.Lost());
        socket.Abort();
        actor.Stop(ExitReason.Kill);
    }

    /// <summary>Ends when the message has been handled, and never throws.</summary>
    public async ValueTask DeliverAsync(object message)
    {
        if (message is InvalidMessage invalid)
        {
            Send(invalid.ToFrame());
            return;
        }

        while (true)
        {
            var result = await gateway.RequestAsync(
                key: null, message, expectsReply: false, Timeout.InfiniteTimeSpan, CancellationToken.None);
            switch (result.IsSuccess ? null : result.Error.Code)
            {
                case SystemError.MailboxFull:
                    // Others have filled the mailbox. SendAsync would wait for room but not for the handler, and
                    // the peer could then keep a whole mailbox of its largest messages in memory.
                    await Task.Delay(FullMailboxPause, settings.Time);
                    break;
                case SystemError.UnexpectedMessage when settings.Codec.IsTyped:
                    Send(InvalidMessage.Unhandled.ToFrame());
                    return;
                default:
                    // A failure has been logged, and the actor's supervision decides what becomes of the socket.
                    return;
            }
        }
    }
}
