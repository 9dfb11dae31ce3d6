namespace Actors;

/// <summary>
/// Another node's request. Its answer is written on the answerer's thread, in order with all else that that says.
/// </summary>
internal sealed class InboundRequest : Request
{
    readonly Peer peer;
    readonly long id;
    readonly Type? answer;
    readonly long arrival;

    public InboundRequest(Peer peer, long id, in RequestTerms terms, Type? answer)
    {
        (this.peer, this.id, this.answer) = (peer, id, answer);
        var system = peer.Network.System;
        Begin(system, system.Deadlines.DeadlineOf(terms.Timeout, out arrival), terms, queued: true);
    }

    public void Watch() => System!.Deadlines.Watch(this, arrival);

    /// <summary>The asker has gone, or its node has.</summary>
    public void Withdraw()
    {
        peer.Receiver.Forget(id);
        Abandon(Ticket, null);
        Pipe?.End(Errors.StreamCancelled);
    }

    protected override void DeliverBoxed(object? reply)
    {
        if (!TryEnd(Ticket, out _))
        {
            return;
        }

        if (Pipe is Pipe<object?> pipe)
        {
            if (pipe.IsAttached)
            {
                _ = RemoteStreams.RelayAsync(peer, id, pipe, answer);
            }
            else
            {
                SignalError(Errors.UnexpectedReply(reply, typeof(Pipe)));
            }

            return;
        }

        foreach (var adapter in reply is null ? [] : peer.Network.Wire.ReplyAdapters)
        {
            if (adapter(reply!) is { } adapting)
            {
                _ = SendAsync(adapting);
                return;
            }
        }

        Send(reply);
    }

    protected override void SignalError(ActorError? error)
    {
        Pipe?.End(error ?? Errors.StreamCancelled);
        peer.Receiver.Forget(id);
        if (error is not null)
        {
            Answers.TrySend(peer, FrameKind.Failure, id, error, declared: null);
        }
    }

    async Task SendAsync(Task<object> adapting)
    {
        try
        {
            Send(await adapting.ConfigureAwait(false));
        }
        catch (Exception exception)
        {
            SignalError((exception as ActorException)?.Error
                ?? RemoteErrors.BadJson(answer ?? typeof(object), exception));
        }
    }

    void Send(object? reply)
    {
        peer.Receiver.Forget(id);
        Answers.TrySend(peer, FrameKind.Reply, id, reply, answer);
    }
}

internal static class Answers
{
    /// <summary>Sends a reply, an item or an error. If it cannot travel, the asker gets the reason instead.</summary>
    public static bool TrySend(Peer peer, FrameKind kind, long id, object? value, Type? declared)
    {
        ActorError? unwritable;
        using (var frame = peer.Begin(kind))
        {
            frame.Write(id);
            if ((unwritable = peer.Network.Wire.TryWrite(frame, value, declared)) is null)
            {
                return peer.Outbox.TryAdd(frame, bounded: false) is null;
            }
        }

        // An error that cannot travel itself leaves only the code that says so.
        if (value is not ActorError { Code: SystemError, Message: null })
        {
            TrySend(peer, FrameKind.Failure, id, kind == FrameKind.Failure ? new(unwritable.Code) : unwritable, null);
        }

        return false;
    }
}
