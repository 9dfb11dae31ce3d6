using System.Diagnostics.CodeAnalysis;

namespace Actors.Extensibility;

/// <summary>How a transport, such as HTTP, reaches actors whose types it learns only at run time.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public sealed class ActorGateway
{
    readonly ActorSystem system;
    readonly HostedKind? kind;
    readonly IRecipient? single;

    ActorGateway(ActorSystem system, HostedKind? kind, IRecipient? single) =>
        (this.system, this.kind, this.single) = (system, kind, single);

    /// <summary>Whether each call needs a key. Otherwise the key is ignored.</summary>
    public bool IsKeyed => kind is KeyedKind;

    /// <summary>The class of the actors behind it.</summary>
    public Type ActorType => single?.ActorType ?? kind!.Factory.ActorType;

    /// <summary>The gateway to a registered or keyed type, or null if the type is neither.</summary>
    public static ActorGateway? Find(ActorSystem system, Type actorType) =>
        system.Population.Find(actorType) is { } kind ? new(system, kind, null) : null;

    /// <summary>The gateway to one actor.</summary>
    public static ActorGateway For(ActorRef actor) => new(actor.Target.System, null, actor.Target);

    /// <summary>Enqueues a message within the mailbox limit. Returns null, or why it was refused.</summary>
    public ActorError? TrySend(string? key, object message) => Post(key, new CountedEnvelope().Fill(message, system));

    /// <summary>
    /// Makes a request for a caller that has nothing to do but wait: an idle actor may run on its thread.
    /// </summary>
    /// <param name="key">The actor's key.</param>
    /// <param name="message">The request.</param>
    /// <param name="expectsReply">False if the request is done once it has been handled.</param>
    /// <param name="timeout">Null for <see cref="ActorOptions.RequestTimeout"/>. It may be infinite.</param>
    /// <param name="cancellationToken">Withdraws the request, with an <see cref="OperationCanceledException"/>.</param>
    public ValueTask<Result<object?>> RequestAsync(
        string? key, object message, bool expectsReply, TimeSpan? timeout, CancellationToken cancellationToken)
    {
        RequestTerms terms = new(timeout, cancellationToken) { NeedsNoReply = !expectsReply, FromGateway = true };
        var request = Request<object?>.Prepare(system, message, terms, out var now);
        if (request.IsPending)
        {
            request.Posted(Post(key, request, mayRunHere: true), now);
        }

        return request.Outcome;
    }

    /// <summary>
    /// Sends a message that carries a promise from <see cref="ActorSeams.CreatePromise"/>. The actor that handles it
    /// holds the promise, and whatever would fail a request fails the promise.
    /// </summary>
    public void Send<T>(string? key, object message, Promise<T> promise)
    {
        var envelope = new PromisedEnvelope(promise.Pledge) { CarriesPromise = true }.Fill(message, system);
        promise.Pledge.BeginWork();
        if (Post(key, envelope) is { } refusal)
        {
            envelope.Fail(refusal);
        }
    }

    /// <summary>Asks for a stream whose item type the caller does not know. It ends as shutdown begins.</summary>
    /// <param name="key">The actor's key.</param>
    /// <param name="request">The stream request.</param>
    /// <param name="timeout">For the request to be taken. Null for <see cref="ActorOptions.RequestTimeout"/>.</param>
    public IAsyncEnumerable<object?> StreamAsync(string? key, object request, TimeSpan? timeout) =>
        new ActorStream<object?>(
            single ?? kind!.AddressOf(key), request, null, new(timeout, default) { FromGateway = true });

    ActorError? Post(string? key, Envelope envelope, bool mayRunHere = false)
    {
        // A socket tries its one actor again, so nothing is shed.
        if (kind is null)
        {
            return single!.Post(envelope, mayRunHere);
        }

        var refusal = kind.Post(key, envelope, mayRunHere);
        if (refusal is not null)
        {
            system.Telemetry.Metrics.CountIfShed(ActorType, refusal);
        }

        return refusal;
    }
}
