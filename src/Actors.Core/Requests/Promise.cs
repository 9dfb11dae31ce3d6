namespace Actors;

/// <summary>
/// A reply that comes later: once, from any thread. If the actor that holds it stops or restarts first, the request
/// fails with <see cref="SystemError.BrokenPromise"/>.
/// </summary>
/// <typeparam name="T">The type of the reply.</typeparam>
public sealed class Promise<T>
{
    internal Promise(Pledge pledge) => Pledge = pledge;

    /// <summary>Whether the asker still waits for this promise.</summary>
    public bool IsPending => Pledge.IsPending;

    /// <summary>
    /// Cancelled when the asker has gone: it timed out, cancelled or disconnected. Callbacks run on the turn of the
    /// actor that holds the promise, and never inside another message's handler, so one may change that actor's state.
    /// </summary>
    public CancellationToken Abandoned => Pledge.AbandonedToken;

    internal Pledge Pledge { get; }

    /// <summary>Replies.</summary>
    /// <returns>False if the promise was no longer pending.</returns>
    public bool Deliver(T reply) => Pledge.Answer(new Result<T>(reply));

    /// <summary>Fails the request.</summary>
    /// <inheritdoc cref="Deliver" path="/returns"/>
    public bool Fail(ActorError error)
    {
        ArgumentNullException.ThrowIfNull(error);
        return Pledge.Answer<T>(error);
    }

    /// <summary>Has another actor answer the asker directly, within the first deadline.</summary>
    /// <param name="to">The actor that answers. It sees the asker as its sender.</param>
    /// <param name="request">What it is asked.</param>
    /// <inheritdoc cref="Deliver" path="/returns"/>
    public bool Delegate<TActor>(ActorRef<TActor> to, IRequest<TActor, T> request) => Delegate((ActorRef)to, request);

    /// <inheritdoc cref="Delegate{TActor}(ActorRef{TActor}, IRequest{TActor, T})"/>
    public bool Delegate(ActorRef to, IHasReply<T> request)
    {
        ArgumentNullException.ThrowIfNull(to);
        return Handover.Delegate(Pledge, to.Target, request);
    }
}
