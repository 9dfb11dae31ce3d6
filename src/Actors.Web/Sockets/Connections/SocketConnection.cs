using System.Diagnostics.CodeAnalysis;

namespace Actors.Web.Sockets;

/// <summary>Joins an open transport to an actor: messages go both ways, and it ends once, for one cause.</summary>
/// <remarks>It and its queues lock on themselves, which spares each idle socket three objects.</remarks>
[SuppressMessage("Design", "CA1001", Justification = "The source has no timer to free.")]
internal sealed class SocketConnection
{
    readonly ActorRef? ownActor;
    readonly Type actorType;
    readonly SocketSettings settings;
    readonly SendQueue outgoing;
    readonly ReceiveQueue incoming;
    Closure? closure;
    ITimer? deadline;
    CancellationTokenSource? streams;
    bool hasDropped;

    SocketConnection(Transport transport, Courier courier, ActorRef? ownActor, SocketSettings settings)
    {
        Transport = transport;
        this.ownActor = ownActor;
        actorType = courier.ActorType;
        this.settings = settings;
        outgoing = new SendQueue(transport, settings.Limits);
        incoming = new ReceiveQueue(this, courier, settings);
    }

    public Transport Transport { get; }

    /// <summary>The first cause of the end. Later ones change nothing.</summary>
    public Closure? Closure => Volatile.Read(ref closure);

    /// <summary>Cancelled when the streams that are piped now are to end: at the latest, as closing begins.</summary>
    public CancellationToken StreamsEnding
    {
        get
        {
            lock (this)
            {
                return deadline is null ? (streams ??= new()).Token : new CancellationToken(canceled: true);
            }
        }
    }

    /// <summary>A connection whose actor was made for it, and ends with it.</summary>
    public static SocketConnection Accepted(Transport transport, ActorRef actor, SocketSettings settings) =>
        new(transport, new Courier(actor, settings.Time), actor, settings);

    /// <summary>A connection that an actor asked for, and outlives.</summary>
    public static SocketConnection Outgoing(Transport transport, Courier courier, SocketSettings settings) =>
        new(transport, courier, ownActor: null, settings);

    /// <summary>Gives the actor a notice. Before <see cref="RunAsync"/>, it precedes the peer's messages.</summary>
    public void Announce(object notice) => incoming.Post(notice, bytes: 0);

    /// <summary>Runs until the actor has had its last message. Nothing touches the transport afterwards.</summary>
    /// <param name="stopping">Closes the socket because the host is shutting down.</param>
    /// <param name="cut">Says that the transport has been cut.</param>
    public async Task RunAsync(CancellationToken stopping, CancellationToken cut = default)
    {
        using var onStopping = stopping.UnsafeRegister(
            static self => ((SocketConnection)self!).Close(Closure.ShuttingDown), this);
        using var onCut = cut.UnsafeRegister(static self => ((SocketConnection)self!).StartDeadline(), this);
        settings.Metrics.Add(settings.Protocol, actorType, +1);
        await FinishAsync(Decide(await Transport.ReadAsync(incoming)));
    }

    public void Send(Frame frame)
    {
        if (!outgoing.TrySend(frame, out var dropped))
        {
            SocketLog.ClosingSlowPeer(settings.Logger, settings.Limits.MaxSendBufferBytes);
            Close(Closure.SendBufferFull(settings.Limits.MaxSendBufferBytes));
        }
        else if (dropped > 0 && !Interlocked.Exchange(ref hasDropped, true))
        {
            SocketLog.DroppingMessages(settings.Logger, settings.Limits.MaxSendBufferBytes);
        }
    }

    /// <inheritdoc cref="SendQueue.SendPacedAsync"/>
    public ValueTask<bool> SendPacedAsync(Frame frame, CancellationToken token) =>
        outgoing.SendPacedAsync(frame, token);

    /// <summary>Begins the end. Callers may race: each step is idempotent and uses the first cause.</summary>
    public void Close(Closure cause)
    {
        cause = Decide(cause);
        ownActor?.Stop(cause.Reason);
        incoming.Close();
        _ = outgoing.CloseAsync(cause);
    }

    /// <summary>
    /// Allows the close timeout for an orderly end. A transport that has been cut calls only this, because the peer's
    /// last messages and its close may still be waiting to be read. So does an actor whose stop hook may yet send.
    /// </summary>
    public void StartDeadline()
    {
        lock (this)
        {
            deadline ??= settings.Time.CreateTimer(
                static self => ((SocketConnection)self!).Abort(),
                this,
                settings.Limits.CloseTimeout,
                Timeout.InfiniteTimeSpan);
            EndStreams();
        }
    }

    /// <summary>Cancels the piped streams. Their callbacks run on the thread pool, not under the caller.</summary>
    public void EndStreams()
    {
        lock (this)
        {
            _ = streams?.CancelAsync();
            streams = null;
        }
    }

    async Task FinishAsync(Closure cause)
    {
        settings.Metrics.Add(settings.Protocol, actorType, -1);

        // What arrived whole before the end is still handled, and its replies go ahead of the close.
        await incoming.WaitUntilHandledAsync();
        Close(cause);
        await Transport.SkipToCloseAsync();
        await outgoing.CloseAsync(cause);
        await Transport.DrainAsync();
        await (ownActor?.WaitForExitAsync(CancellationToken.None) ?? incoming.WaitUntilEmptyAsync());

        // This waits for a running callback, which could otherwise abort a request that has been recycled.
        await deadline!.DisposeAsync();
        SocketLog.Closed(settings.Logger, cause.Reason.Code, (int?)cause.Status);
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
        Transport.Abort();
        ownActor?.Stop(ExitReason.Kill);
    }
}
