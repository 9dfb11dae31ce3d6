using System.Collections.Concurrent;

namespace Actors;

/// <summary>
/// Another node, as this one hears from it: its frames, in order and once each, and the requests that it has made.
/// </summary>
internal sealed class Receiver(Peer peer)
{
    readonly ConcurrentDictionary<long, InboundRequest> open = new();
    readonly Lock reading = new();
    long lastSequence;

    ActorSystem System => peer.Network.System;

    public void Receive(long sequence, ReadOnlySpan<byte> batch)
    {
        lock (reading)
        {
            if (sequence <= lastSequence || peer.IsClosed)
            {
                return;
            }

            lastSequence = sequence;
            for (var frames = new FrameReader(batch); !frames.IsEmpty;)
            {
                Take(new FrameReader(frames.ReadBlock()));
            }
        }

        // The node may have been closed while its requests were being listed.
        if (peer.IsClosed)
        {
            Close();
        }
    }

    /// <summary>The pledge behind a promise that has come inside a message.</summary>
    public Pledge PromiseOf(long id, Type? answer)
    {
        var request = open.GetValueOrDefault(id)
            ?? Open(id, new(Timeout.InfiniteTimeSpan, default) { FromGateway = true }, answer);
        return request.Pledge ?? new Pledge(request, working: false);
    }

    public void Forget(long id) => open.TryRemove(id, out _);

    public void Close()
    {
        foreach (var request in open.Values)
        {
            request.Withdraw();
        }
    }

    void Take(FrameReader frame)
    {
        try
        {
            switch ((FrameKind)frame.ReadByte())
            {
                case FrameKind.Message:
                    TakeMessage(ref frame);
                    break;
                case FrameKind.Publication:
                    TakePublication(ref frame);
                    break;
                case FrameKind.Cancel:
                    open.GetValueOrDefault(frame.ReadLong())?.Withdraw();
                    break;
                case FrameKind.Credit:
                    open.GetValueOrDefault(frame.ReadLong())?.Pipe?.Grant(frame.ReadLong());
                    break;
                case FrameKind.Moved when frame.ReadHandle(peer) is ClusterAddress moved:
                    moved.Router.Find(moved.Key)?.Reconsider(peer);
                    break;
                case var kind and (FrameKind.Reply or FrameKind.Failure or FrameKind.Item or FrameKind.Complete):
                    peer.OnAnswer(kind, ref frame);
                    break;
            }
        }
        catch (Exception exception)
        {
            // One bad frame must not take the rest of its batch with it.
            System.Logger.FrameFailed(exception, peer.Node);
        }
    }

    void TakeMessage(ref FrameReader frame)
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

        (envelope.Message, envelope.Sender, envelope.Trace) = (message, sender, System.Tracing.Resume(trace));
        if ((to is null ? RemoteErrors.UnknownActor : content.Error ?? Deliver(to, envelope)) is { } refusal)
        {
            Refuse(to, envelope, message, refusal);
        }
        else if (to is ClusterAddress hosted && hosted.Router.Find(hosted.Key) is { LeadsElsewhere: true })
        {
            using var moved = peer.Begin(FrameKind.Moved);
            moved.Write(to);
            peer.Outbox.TryAdd(moved, bounded: true);
        }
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
        var publication = new Publication { Sender = sender, Trace = System.Tracing.Resume(trace) };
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
        var request = open[id] = new InboundRequest(peer, id, terms, answer);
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
