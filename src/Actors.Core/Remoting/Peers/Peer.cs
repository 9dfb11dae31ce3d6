namespace Actors;

/// <summary>
/// Another node, as this one sends to it: the messages that leave, and the requests that wait for its answers.
/// </summary>
/// <remarks>
/// A request is listed and then given to the outbox; closing shuts the outbox and then fails all that is listed. So
/// each request is either refused or failed.
/// </remarks>
internal sealed class Peer
{
    readonly Ledger<Asked> asked = new();
    Action<long>? cancel;
    long lastId;
    volatile bool closed;

    public Peer(Network network, string node) =>
        (Network, Node, Outbox, Exchange, Receiver) = (network, node, new(this), new(this), new(this));

    public Network Network { get; }

    public string Node { get; }

    public Outbox Outbox { get; }

    public Exchange Exchange { get; }

    public Receiver Receiver { get; }

    public bool IsClosed => closed;

    public ActorError? Post(IRemote to, Envelope envelope)
    {
        // Read first: withdrawing a request takes its message away.
        if (envelope.Message is not { } message || !envelope.IsWanted)
        {
            return null;
        }

        var pledge = Handover.PledgeOf(envelope);
        var request = pledge?.Request;
        var carried = envelope is PromisedEnvelope { CarriesPromise: true };
        if (pledge is not null && request is null && !carried)
        {
            // It has been withdrawn since the check above, and must not leave as a plain message.
            return null;
        }

        var id = pledge is null ? 0 : Export(pledge, carried ? null : Network.Wire.Find(message.GetType())?.Answer);
        using var frame = Begin(FrameKind.Message);
        frame.Write(to);
        frame.Write(envelope.Sender);
        frame.Write(envelope.Stamp?.TraceParent);
        frame.Write((byte)TermsOf(envelope, request, carried));
        frame.Write(id);
        frame.Write(request is null ? -1 : Network.System.Deadlines.MillisecondsTo(request.Deadline));
        frame.Write(request?.Pipe?.Options.Credit ?? 0);
        var bounded = message is not Order { IsControl: true };
        var (pipe, mayWaitForEver) = (request?.Pipe, carried || request?.Deadline is long.MaxValue);
        pledge?.IsPrivate = envelope is Request && pipe is null && !mayWaitForEver;
        if ((Network.Wire.TryWrite(frame, message) ?? Outbox.TryAdd(frame, bounded)) is { } refusal)
        {
            asked.Remove(id);
            return refusal;
        }

        // Only now, so that a cancellation cannot overtake its request. That may be in another use already.
        envelope.Depart();
        Follow(id, pledge, pipe, mayWaitForEver);
        return null;
    }

    /// <summary>The number under which this node awaits the answer to a pledge. A frame may name one twice.</summary>
    public long Export(Pledge pledge, Type? answer)
    {
        if (pledge.Exported is { } known && known.Peer == this && asked.TryGet(known.Id, out var entry))
        {
            asked.Set(known.Id, entry with { Answer = entry.Answer ?? answer });
            return known.Id;
        }

        var id = Interlocked.Increment(ref lastId);
        asked.Set(id, new(pledge, pledge.Request?.Pipe, answer));
        pledge.Exported = (this, id);
        return id;
    }

    public FrameWriter Begin(FrameKind kind) => FrameWriter.Begin(kind, Network, this);

    /// <summary>Sends a frame of numbers alone.</summary>
    public void Send(FrameKind kind, params ReadOnlySpan<long> numbers)
    {
        using var frame = Begin(kind);
        foreach (var number in numbers)
        {
            frame.Write(number);
        }

        Outbox.TryAdd(frame, bounded: false);
    }

    /// <summary>Takes a frame that answers one of this node's requests.</summary>
    public void OnAnswer(FrameKind kind, ref FrameReader frame)
    {
        var id = frame.ReadLong();
        if (!asked.TryGet(id, out var entry))
        {
            return;
        }

        var value = kind == FrameKind.Complete ? default : Network.Wire.Read(ref frame, this, entry.Answer);
        var error = value.Error ?? (kind == FrameKind.Failure ? (ActorError)value.Value! : null);
        if (entry.Pipe is { } pipe && error is null && kind != FrameKind.Complete)
        {
            OnStream(id, entry, pipe, kind, value.Value);
            return;
        }

        asked.Remove(id);
        if (entry.Pipe is not null && !value.IsSuccess)
        {
            Send(FrameKind.Cancel, id);
        }

        entry.End(error, error is null ? value.Value : null);
    }

    public void Close()
    {
        closed = true;
        Outbox.Close();
        Exchange.Close();
        Receiver.Close();
        foreach (var (id, entry) in asked.Snapshot())
        {
            if (asked.Remove(id))
            {
                entry.End(RemoteErrors.Unreachable(Node), null);
            }
        }
    }

    /// <summary>
    /// Forgets the promises that were sent inside messages, and have since been kept here or abandoned.
    /// </summary>
    public void Sweep()
    {
        Receiver.Sweep();
        asked.Trim();
        foreach (var (id, entry) in asked.Snapshot())
        {
            if (entry is { Pipe: null, Pledge.IsPending: false })
            {
                Cancel(id);
            }
        }
    }

    static MessageTerms TermsOf(Envelope envelope, Request? request, bool carried) =>
        (envelope is CountedEnvelope ? MessageTerms.Counted : 0)
        | (carried ? MessageTerms.CarriesPromise : request is null ? 0 : MessageTerms.Request)
        | (request is { NeedsNoReply: true } ? MessageTerms.NeedsNoReply : 0)
        | (request is { EndsAtShutdown: false } ? MessageTerms.OutlastsShutdown : 0);

    void Follow(long id, Pledge? pledge, Pipe? pipe, bool mayWaitForEver)
    {
        pipe?.Ended.UnsafeRegister(static state => ((Action)state!)(), CancellationOf(id));
        pledge?.WhenAbandoned(cancel ??= Cancel, id);
        if (mayWaitForEver)
        {
            // To this node's shutdown, it is a long poll.
            pledge?.EndWork();
        }
    }

    Action CancellationOf(long id) => () => Cancel(id);

    void Cancel(long id)
    {
        if (asked.Remove(id))
        {
            Send(FrameKind.Cancel, id);
        }
    }

    void OnStream(long id, Asked entry, Pipe pipe, FrameKind kind, object? item)
    {
        if (kind == FrameKind.Reply)
        {
            pipe.IsAttached = true;
            entry.Pledge.Take()?.Deliver<object?>(null);
            _ = RemoteStreams.GrantAsync(this, id, pipe);
        }
        else if (!pipe.TryAppend(item))
        {
            pipe.End(Errors.UnexpectedReply(item, entry.Answer ?? typeof(object)));
        }
    }

    readonly record struct Asked(Pledge Pledge, Pipe? Pipe, Type? Answer)
    {
        public void End(ActorError? error, object? reply)
        {
            Pipe?.End(error);
            Pledge.IsSpent = error is null && Pledge.IsPrivate;
            Pledge.Take()?.AnswerBehind(gate: null, error ?? new Result<object?>(reply));
        }
    }
}
