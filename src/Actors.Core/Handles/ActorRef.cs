namespace Actors;

/// <summary>
/// A handle that takes any object as a message. It is safe on any thread, and equal for the same actor.
/// </summary>
/// <remarks>Await each returned <see cref="ValueTask"/> once, or call <c>AsTask</c> on it.</remarks>
public sealed class ActorRef : IEquatable<ActorRef>
{
    internal ActorRef(IRecipient target) => Target = target;

    internal IRecipient Target { get; }

    /// <summary>Whether both are handles to the same actor.</summary>
    public static bool operator ==(ActorRef? left, ActorRef? right) => Equals(left, right);

    /// <summary>Whether they are handles to different actors.</summary>
    public static bool operator !=(ActorRef? left, ActorRef? right) => !Equals(left, right);

    /// <summary>
    /// Enqueues a message, whatever the mailbox limit. One that cannot be delivered is a dead letter.
    /// </summary>
    public void Send(object message) => Target.Send(message);

    /// <summary>Enqueues a message, or returns false if the mailbox is full or the actor takes no more.</summary>
    public bool TrySend(object message) => Target.TrySend(message) is null;

    /// <summary>Enqueues a message, waiting in line while the mailbox is full.</summary>
    /// <exception cref="ActorException">The actor takes no more messages.</exception>
    public ValueTask SendAsync(object message, CancellationToken cancellationToken = default) =>
        WaitingSenders.SendAsync(Target, message, cancellationToken);

    /// <summary>Sends a message after a delay of up to 49 days.</summary>
    /// <returns>
    /// Dispose it to cancel the message, even one that is already in the mailbox. A timer that an actor sets is also
    /// cancelled when that actor stops or restarts.
    /// </returns>
    public IDisposable SendAfter(TimeSpan delay, object message) =>
        ScheduledSend.Start(Target, message, delay, repeats: false);

    /// <summary>
    /// Sends a message once every period, skipping a tick while the last one is still in the mailbox.
    /// </summary>
    /// <inheritdoc cref="SendAfter" path="/returns"/>
    public IDisposable SendEvery(TimeSpan period, object message) =>
        ScheduledSend.Start(Target, message, period, repeats: true);

    /// <summary>Sends a request and waits until it has been handled.</summary>
    /// <exception cref="ActorException">The request failed or timed out.</exception>
    /// <exception cref="OperationCanceledException">
    /// The token was cancelled. A queued request then never runs.
    /// </exception>
    public ValueTask RequestAsync(object request, CancellationToken cancellationToken = default) =>
        Request<object?>.Send(Target, request, new(null, cancellationToken) { NeedsNoReply = true }).Completion;

    /// <inheritdoc cref="RequestAsync(object, CancellationToken)"/>
    public ValueTask RequestAsync(object request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<object?>.Send(Target, request, new(timeout, cancellationToken) { NeedsNoReply = true }).Completion;

    /// <summary>Sends a request and waits for its reply.</summary>
    /// <inheritdoc cref="RequestAsync(object, CancellationToken)" path="/exception"/>
    public ValueTask<TReply> RequestAsync<TReply>(
        IHasReply<TReply> request, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(null, cancellationToken)).Reply;

    /// <inheritdoc cref="RequestAsync{TReply}(IHasReply{TReply}, CancellationToken)"/>
    public ValueTask<TReply> RequestAsync<TReply>(
        IHasReply<TReply> request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(timeout, cancellationToken)).Reply;

    /// <summary>
    /// Sends any object as a request, and waits for what the handler gives to <see cref="Actor.Reply"/>.
    /// </summary>
    /// <inheritdoc cref="RequestAsync(object, CancellationToken)" path="/exception"/>
    public ValueTask<TReply> RequestAsync<TReply>(object request, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(null, cancellationToken)).Reply;

    /// <inheritdoc cref="RequestAsync{TReply}(object, CancellationToken)"/>
    public ValueTask<TReply> RequestAsync<TReply>(
        object request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(timeout, cancellationToken)).Reply;

    /// <summary>Sends a request and waits for its reply or its error.</summary>
    /// <exception cref="OperationCanceledException">
    /// The token was cancelled. A queued request then never runs.
    /// </exception>
    public ValueTask<Result<TReply>> TryRequestAsync<TReply>(
        IHasReply<TReply> request, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(null, cancellationToken)).Outcome;

    /// <inheritdoc cref="TryRequestAsync{TReply}(IHasReply{TReply}, CancellationToken)"/>
    public ValueTask<Result<TReply>> TryRequestAsync<TReply>(
        IHasReply<TReply> request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(timeout, cancellationToken)).Outcome;

    /// <summary>
    /// Asks for a stream, each time that the result is enumerated. Leaving the loop cancels the source.
    /// </summary>
    /// <param name="request">
    /// It must be taken within <see cref="ActorOptions.RequestTimeout"/>. Items have no deadline.
    /// </param>
    /// <param name="options">The credit and the batches. Null means the defaults.</param>
    /// <param name="cancellationToken">Ends the stream with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>
    /// The items. An error comes after those that were sent before it, as an <see cref="ActorException"/>.
    /// </returns>
    public IAsyncEnumerable<TItem> StreamAsync<TItem>(
        IHasItems<TItem> request, StreamOptions? options = null, CancellationToken cancellationToken = default) =>
        new ActorStream<TItem>(Target, request, options, new(null, cancellationToken));

    /// <summary>
    /// Stops the actor once its running handler is done, ahead of the waiting messages. Those fail, unless the actor
    /// is registered or keyed: then a new instance gets them.
    /// </summary>
    /// <param name="reason">Why. The default is <see cref="ExitReason.UserShutdown"/>.</param>
    public void Stop(ActorError? reason = null) => Target.Stop(reason);

    /// <summary>Stops the actor after the messages that are in its mailbox now.</summary>
    /// <inheritdoc cref="Stop" path="/param"/>
    public void StopAfterQueued(ActorError? reason = null) => Target.StopAfterQueued(reason);

    /// <summary>
    /// Waits for the actor's next stop, and returns the reason. It does not wait if the actor is not running.
    /// </summary>
    public Task<ActorError> WaitForExitAsync(CancellationToken cancellationToken = default) =>
        ExitWaiter.WaitAsync(Target, cancellationToken);

    /// <summary>Runs a callback with the reason for the actor's next stop, or at once if it is not running.</summary>
    /// <param name="callback">
    /// Runs on whichever thread sees the end, so it must be quick. What it throws is logged.
    /// </param>
    /// <returns>Dispose it to detach the callback.</returns>
    public IDisposable OnExit(Action<ActorError> callback) => new ExitCallback(Target, callback);

    /// <summary>A typed handle to the same actor.</summary>
    /// <typeparam name="TActor">The actor's class, a base class, or an interface that it implements.</typeparam>
    /// <exception cref="InvalidCastException">The actor is no <typeparamref name="TActor"/>.</exception>
    /// <remarks>The type of an actor that was spawned on another node is not checked.</remarks>
    public ActorRef<TActor> As<TActor>() => typeof(TActor).IsAssignableFrom(Target.ActorType) || Target is RemoteActor
        ? new(Target)
        : throw new InvalidCastException($"{Target} is not a {typeof(TActor).Name}.");

    /// <inheritdoc/>
    public bool Equals(ActorRef? other) => Target.Equals(other?.Target);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ActorRef);

    /// <inheritdoc/>
    public override int GetHashCode() => Target.GetHashCode();

    /// <summary>The actor's type, and its key if it has one.</summary>
    public override string ToString() => $"{Target}";
}
