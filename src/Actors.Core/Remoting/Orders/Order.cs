namespace Actors;

/// <summary>
/// Something that is done to an actor rather than handled by it. It travels as a message, so it finds the actor's node
/// and keeps its place among the sender's messages, and runs where it would otherwise enter the mailbox.
/// </summary>
internal abstract record Order
{
    /// <summary>
    /// Whether it passes a full queue. A refused watch would report a death, and a refused stop be lost.
    /// </summary>
    internal bool IsControl => this is not EnqueueOrder;

    /// <summary>The last step of every message that may have come from another node.</summary>
    public static ActorError? Deliver(IRecipient local, Envelope envelope, bool mayRunHere = false)
    {
        if (envelope.Message is not Order order || local is IRemote)
        {
            return local.Post(envelope, mayRunHere);
        }

        order.Run(local, envelope);
        return null;
    }

    /// <summary>For a refusal that comes after the sender has gone on.</summary>
    public static void Refuse(IRecipient to, Envelope envelope, object message, ActorError refusal)
    {
        if (message is not Order)
        {
            to.System.DeadLetters.Add(to, message, refusal);
        }

        envelope.Depart();
        envelope.Fail(refusal);
    }

    protected abstract void Run(IRecipient actor, Envelope envelope);
}

[WireName("actors.stop")]
internal sealed record StopOrder(ActorError Reason, bool AfterQueued) : Order
{
    protected override void Run(IRecipient actor, Envelope envelope) =>
        actor.Stop(new Exit(Reason) { AfterQueued = AfterQueued });
}

/// <summary>A <c>SendAsync</c>: a request that ends once its message has a place in the mailbox.</summary>
[WireName("actors.enqueue")]
internal sealed record EnqueueOrder(AnyMessage Content) : Order
{
    public static ValueTask SendAsync(IRemote to, Envelope envelope, CancellationToken cancellationToken) =>
        Request<object?>.Send(to, new EnqueueOrder(new AnyMessage(envelope.Message)),
            new(Timeout.InfiniteTimeSpan, cancellationToken))
            .Completion;

    protected override void Run(IRecipient actor, Envelope envelope)
    {
        var inner = new CountedEnvelope().CopyFrom(envelope);
        inner.Message = Content.Value;
        _ = EnqueueAsync(actor, inner, Handover.PledgeOf(envelope)!);
    }

    static async Task EnqueueAsync(IRecipient actor, Envelope inner, Pledge pledge)
    {
        try
        {
            await WaitingSenders.SendAsync(actor, inner, pledge.AbandonedToken).ConfigureAwait(false);
            pledge.Take()?.Deliver<object?>(null);
        }
        catch (ActorException exception)
        {
            pledge.Take()?.Fail(exception.Error);
        }
        catch (OperationCanceledException)
        {
            // The sender has given up.
        }
    }
}

/// <summary>Asks which node a key's messages end up on. See <see cref="Route"/>.</summary>
[WireName("actors.probe")]
internal sealed record Probe : Order
{
    /// <summary>Null if it fails. It has no deadline, since to give up on a slow node would reorder messages.</summary>
    public static async Task<string?> Send(Peer via, ClusterAddress address)
    {
        var terms = new RequestTerms(Timeout.InfiniteTimeSpan, default);
        var request = Request<string>.Prepare(address.System, new Probe(), terms, out var now);
        request.Posted(via.Post(address, request), now);
        return await request.Outcome.ConfigureAwait(false) is { IsSuccess: true } answer ? answer.Value : null;
    }

    protected override void Run(IRecipient actor, Envelope envelope) =>
        Handover.PledgeOf(envelope)!.Take()?.Deliver(actor.System.Network!.Transport.LocalNode);
}
