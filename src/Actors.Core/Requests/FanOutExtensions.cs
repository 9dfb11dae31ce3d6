namespace Actors;

/// <summary>
/// Sends one request to many actors. Once the outcome is certain, requests still queued are withdrawn.
/// </summary>
public static class FanOutExtensions
{
    /// <summary>Waits for every reply, and returns them in the order of the targets.</summary>
    /// <param name="targets">The actors to ask.</param>
    /// <param name="request">The one object that all of them get.</param>
    /// <param name="timeout">Null for <see cref="ActorOptions.RequestTimeout"/>.</param>
    /// <param name="cancellationToken">Withdraws all the requests.</param>
    /// <exception cref="ActorException">The first error that came back.</exception>
    public static Task<TReply[]> RequestAllAsync<TActor, TReply>(
        this IEnumerable<ActorRef<TActor>> targets,
        IRequest<TActor, TReply> request,
        TimeSpan? timeout = null,
        CancellationToken cancellationToken = default) =>
        targets.Select(target => new ActorRef(target.Target)).RequestAllAsync(request, timeout, cancellationToken);

    /// <inheritdoc cref="RequestAllAsync{TActor, TReply}"/>
    public static Task<TReply[]> RequestAllAsync<TReply>(
        this IEnumerable<ActorRef> targets,
        IHasReply<TReply> request,
        TimeSpan? timeout = null,
        CancellationToken cancellationToken = default) =>
        FanOut<TReply>.RunAsync(Recipients(targets), request, new(timeout, cancellationToken), needsAll: true);

    /// <summary>Returns the first reply that is not an error.</summary>
    /// <inheritdoc cref="RequestAllAsync{TActor, TReply}" path="/param"/>
    /// <exception cref="ActorException"><see cref="SystemError.AllRequestsFailed"/>.</exception>
    public static Task<TReply> RequestAnyAsync<TActor, TReply>(
        this IEnumerable<ActorRef<TActor>> targets,
        IRequest<TActor, TReply> request,
        TimeSpan? timeout = null,
        CancellationToken cancellationToken = default) =>
        targets.Select(target => new ActorRef(target.Target)).RequestAnyAsync(request, timeout, cancellationToken);

    /// <inheritdoc cref="RequestAnyAsync{TActor, TReply}"/>
    public static async Task<TReply> RequestAnyAsync<TReply>(
        this IEnumerable<ActorRef> targets,
        IHasReply<TReply> request,
        TimeSpan? timeout = null,
        CancellationToken cancellationToken = default) =>
        (await FanOut<TReply>.RunAsync(
            Recipients(targets), request, new(timeout, cancellationToken), needsAll: false))[0];

    static IRecipient[] Recipients(IEnumerable<ActorRef> targets) => [.. targets.Select(target => target.Target)];
}
