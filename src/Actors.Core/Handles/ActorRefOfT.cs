using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>A handle that takes only the messages of <typeparamref name="TActor"/>. It is safe on any thread.</summary>
/// <typeparam name="TActor">The actor's class, or an interface that it implements.</typeparam>
/// <inheritdoc cref="ActorRef" path="/remarks"/>
public sealed class ActorRef<TActor> : IEquatable<ActorRef<TActor>>
{
    internal ActorRef(IRecipient target) => Target = target;

    internal IRecipient Target { get; }

    /// <summary>The untyped handle to the same actor.</summary>
    [return: NotNullIfNotNull(nameof(typed))]
    public static implicit operator ActorRef?(ActorRef<TActor>? typed) => typed is null ? null : new(typed.Target);

    /// <inheritdoc cref="ActorRef.op_Equality"/>
    public static bool operator ==(ActorRef<TActor>? left, ActorRef<TActor>? right) => Equals(left, right);

    /// <inheritdoc cref="ActorRef.op_Inequality"/>
    public static bool operator !=(ActorRef<TActor>? left, ActorRef<TActor>? right) => !Equals(left, right);

    /// <inheritdoc cref="ActorRef.Send"/>
    public void Send(IMessage<TActor> message) => Target.Send(message);

    /// <inheritdoc cref="ActorRef.TrySend"/>
    public bool TrySend(IMessage<TActor> message) => Target.TrySend(message) is null;

    /// <inheritdoc cref="ActorRef.SendAsync"/>
    public ValueTask SendAsync(IMessage<TActor> message, CancellationToken cancellationToken = default) =>
        WaitingSenders.SendAsync(Target, message, cancellationToken);

    /// <inheritdoc cref="ActorRef.SendAfter"/>
    public IDisposable SendAfter(TimeSpan delay, IMessage<TActor> message) =>
        ScheduledSend.Start(Target, message, delay, repeats: false);

    /// <inheritdoc cref="ActorRef.SendEvery"/>
    public IDisposable SendEvery(TimeSpan period, IMessage<TActor> message) =>
        ScheduledSend.Start(Target, message, period, repeats: true);

    /// <inheritdoc cref="ActorRef.RequestAsync(object, CancellationToken)"/>
    public ValueTask RequestAsync(IRequest<TActor> request, CancellationToken cancellationToken = default) =>
        Request<object?>.Send(Target, request, new(null, cancellationToken) { NeedsNoReply = true }).Completion;

    /// <inheritdoc cref="ActorRef.RequestAsync(object, CancellationToken)"/>
    public ValueTask RequestAsync(
        IRequest<TActor> request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<object?>.Send(Target, request, new(timeout, cancellationToken) { NeedsNoReply = true }).Completion;

    /// <inheritdoc cref="ActorRef.RequestAsync{TReply}(IHasReply{TReply}, CancellationToken)"/>
    public ValueTask<TReply> RequestAsync<TReply>(
        IRequest<TActor, TReply> request, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(null, cancellationToken)).Reply;

    /// <inheritdoc cref="ActorRef.RequestAsync{TReply}(IHasReply{TReply}, CancellationToken)"/>
    public ValueTask<TReply> RequestAsync<TReply>(
        IRequest<TActor, TReply> request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(timeout, cancellationToken)).Reply;

    /// <inheritdoc cref="ActorRef.TryRequestAsync{TReply}(IHasReply{TReply}, CancellationToken)"/>
    public ValueTask<Result<TReply>> TryRequestAsync<TReply>(
        IRequest<TActor, TReply> request, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(null, cancellationToken)).Outcome;

    /// <inheritdoc cref="ActorRef.TryRequestAsync{TReply}(IHasReply{TReply}, CancellationToken)"/>
    public ValueTask<Result<TReply>> TryRequestAsync<TReply>(
        IRequest<TActor, TReply> request, TimeSpan timeout, CancellationToken cancellationToken = default) =>
        Request<TReply>.Send(Target, request, new(timeout, cancellationToken)).Outcome;

    /// <inheritdoc cref="ActorRef.StreamAsync"/>
    public IAsyncEnumerable<TItem> StreamAsync<TItem>(
        IStreamRequest<TActor, TItem> request,
        StreamOptions? options = null,
        CancellationToken cancellationToken = default) =>
        new ActorStream<TItem>(Target, request, options, new(null, cancellationToken));

    /// <inheritdoc cref="ActorRef.Stop"/>
    public void Stop(ActorError? reason = null) => Target.Stop(reason);

    /// <inheritdoc cref="ActorRef.StopAfterQueued"/>
    public void StopAfterQueued(ActorError? reason = null) => Target.StopAfterQueued(reason);

    /// <inheritdoc cref="ActorRef.WaitForExitAsync"/>
    public Task<ActorError> WaitForExitAsync(CancellationToken cancellationToken = default) =>
        ExitWaiter.WaitAsync(Target, cancellationToken);

    /// <inheritdoc cref="ActorRef.OnExit"/>
    public IDisposable OnExit(Action<ActorError> callback) => new ExitCallback(Target, callback);

    /// <summary>A handle to the same actor under another of its types, such as an interface.</summary>
    /// <exception cref="InvalidCastException">The actor is no <typeparamref name="TOther"/>.</exception>
    public ActorRef<TOther> As<TOther>() => new ActorRef(Target).As<TOther>();

    /// <inheritdoc/>
    public bool Equals(ActorRef<TActor>? other) => Target.Equals(other?.Target);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ActorRef<TActor>);

    /// <inheritdoc/>
    public override int GetHashCode() => Target.GetHashCode();

    /// <inheritdoc cref="ActorRef.ToString"/>
    public override string ToString() => $"{Target}";
}
