namespace Actors;

/// <summary>
/// Another node, as this one hears from it: its frames, one batch at a time, and the requests that it has made.
/// </summary>
internal sealed class Receiver(Peer peer)
{
    readonly Ledger<InboundRequest> open = new();

    ActorSystem System => peer.Network.System;

    /// <summary>Returns the number of requests and replies. It does not throw.</summary>
    public int Receive(ReadOnlySpan<byte> batch)
    {
        var exchanges = 0;
        for (var frames = new FrameReader(batch); !frames.IsEmpty && !peer.IsClosed;)
        {
            try
            {
                exchanges += Take(frames.ReadFrame()) ? 1 : 0;
            }
            catch (Exception exception)
            {
                // One bad frame must not take the rest of its batch with it.
                System.Logger.FrameFailed(exception, peer.Node);
            }
        }

        // The node may have been closed while its requests were being listed.
        if (peer.IsClosed)
        {
            Close();
        }

        return exchanges;
    }

    /// <summary>The pledge behind a promise that has come inside a message.</summary>
    public Pledge PromiseOf(long id, Type? answer)
    {
        var request = open.Find(id)
            ?? Open(id, new(Timeout.InfiniteTimeSpan, default) { FromGateway = true }, answer);
        return request.Pledge ?? new Pledge(request, working: false);
    }

    public void Forget(long id) => open.Remove(id);

    public void Sweep() => open.Trim();

    public void Close()
    {
        foreach (var (_, request) in open.Snapshot())
        {
            request.Withdraw();
        }
    }

    /// <summary>True for a request or a reply.</summary>
    bool Take(FrameReader frame)
    {
        switch ((FrameKind)frame.ReadByte())
        {
            case FrameKind.Message:
                return TakeMessage(ref frame);
            case FrameKind.Publication:
                TakePublication(ref frame);
                break;
            case FrameKind.Cancel:
                open.Find(frame.ReadLong())?.Withdraw();
                break;
            case FrameKind.Credit:
                open.Find(frame.ReadLong())?.Pipe?.Grant(frame.ReadLong());
                break;
            case FrameKind.Moved when frame.ReadHandle(peer) is ClusterAddress moved:
                moved.Router.Find(moved.Key)?.Reconsider(peer);
                break;
            case var kind and (FrameKind.Reply or FrameKind.Failure or FrameKind.Item or FrameKind.Complete):
                peer.OnAnswer(kind, ref frame);
                return kind == FrameKind.Reply;
        }

        return false;
    }

    /// <summary>True for a request.</summary>
    bool TakeMessage(ref FrameReader frame)
    {
        var (to, sender, trace) = (frame.ReadHandle(peer), frame.ReadHandle(peer), frame.ReadString());
        var (terms, id, timeLeft, credit) =
            ((MessageTerms)frame.ReadByte(), frame.ReadLong(), frame.ReadLong(), frame.ReadInt());
        var content = peer.Network.Wire.Read(ref frame, peer);
        var message = (content.IsSuccess ? content.Value : null) ?? new UnreadMessage();
        Envelope envelope;
        if (terms.HasFlag(MessageTerms.CarriesPromise))
        {
            var pledge = PromiseOf(id, answer: null);
            pledge.BeginWork();
            envelope = new PromisedEnvelope(pledge) { CarriesPromise = true };
        }
        else if (terms.HasFlag(MessageTerms.Request))
        {
            envelope = Open(id, TermsOf(terms, timeLeft, credit), peer.Network.Wire.Find(message.GetType())?.Answer);
        }
        else
        {
            envelope = terms.HasFlag(MessageTerms.Counted) ? new CountedEnvelope() : new Envelope();
        }

        (envelope.Message, envelope.Sender, envelope.Stamp) = (message, sender, System.Telemetry.Resume(trace));
        if ((to is null ? RemoteErrors.UnknownActor : content.Error ?? Deliver(to, envelope)) is { } refusal)
        {
            to?.CountShed(envelope, refusal);
            Refuse(to, envelope, message, refusal);
        }
        else if (to is ClusterAddress hosted && hosted.Router.Find(hosted.Key) is { LeadsElsewhere: true })
        {
            using var moved = peer.Begin(FrameKind.Moved);
            moved.Write(to);
            peer.Outbox.TryAdd(moved, bounded: true);
        }

        return terms.HasFlag(MessageTerms.Request);
    }

    ActorError? Deliver(IRecipient to, Envelope envelope) => to is ClusterAddress hosted
        ? hosted.Router.Post(hosted.Key, envelope, mayRunHere: false, from: peer)
        : Order.Deliver(to, envelope);

    void TakePublication(ref FrameReader frame)
    {
        var (group, sender, trace) = (frame.ReadString(), frame.ReadHandle(peer), frame.ReadString());
        if (System.Groups.MembersOf(group) is not [_, ..] members)
        {
            return;
        }

        var content = peer.Network.Wire.Read(ref frame, peer);
        var publication = new Publication { Sender = sender, Stamp = System.Telemetry.Resume(trace) };
        if (content is { IsSuccess: true, Value: { } message })
        {
            publication.Message = message;
            Array.ForEach(members, member => member.Deliver(publication));
        }
        else
        {
            Refuse(null, publication, new UnreadMessage(), content.Error ?? RemoteErrors.UnknownType);
        }
    }

    RequestTerms TermsOf(MessageTerms terms, long timeLeft, int credit) =>
        new(timeLeft < 0 ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(Math.Max(timeLeft, 1)), default)
        {
            NeedsNoReply = terms.HasFlag(MessageTerms.NeedsNoReply),
            OutlastsShutdown = terms.HasFlag(MessageTerms.OutlastsShutdown),
            FromGateway = true,
            Pipe = credit == 0 ? null : new Pipe<object?>(System, new() { Credit = credit }),
        };

    InboundRequest Open(long id, in RequestTerms terms, Type? answer)
    {
        var request = new InboundRequest(peer, id, terms, answer);
        open.Set(id, request);
        request.Watch();
        return request;
    }

    void Refuse(IRecipient? to, Envelope envelope, object message, ActorError refusal)
    {
        // A refused request's asker hears of it, as it would on one machine.
        if (envelope is Request or PromisedEnvelope)
        {
            envelope.Fail(refusal);
        }
        else
        {
            var network = peer.Network;
            Order.Refuse(to ?? network.Resolve(network.Transport.LocalNode, Exports.NodeActorId, typeof(Actor)),
                envelope, message, refusal);
        }
    }

    /// <summary>Stands in a dead letter for a message that could not be read.</summary>
    sealed record UnreadMessage;
}
