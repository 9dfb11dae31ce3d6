using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;

namespace Actors.Web;

/// <summary>
/// An HTTP request that waits for an actor to answer it. A handler under <c>MapActor</c> takes one as a parameter and
/// returns an <see cref="IMessage{TActor}"/> that carries it. A <see cref="ResponderChannel"/> makes a stream of them.
/// </summary>
/// <remarks>
/// The request always ends: with the answer, at the route's timeout, or with an error if the handler throws or the
/// actor stops without answering.
/// </remarks>
public sealed class Responder : IBindableFromHttpContext<Responder>, IEndpointParameterMetadataProvider
{
    internal Responder(RequestSnapshot request, Promise<object?> promise)
    {
        Request = request;
        Promise = promise;
    }

    /// <summary>A copy of the request, with its body.</summary>
    public RequestSnapshot Request { get; }

    /// <summary>Whether the client still waits for an answer.</summary>
    public bool IsPending => Promise.IsPending;

    /// <summary>
    /// Cancelled when nobody waits any longer: the client has gone, the time is up or the host is stopping.
    /// A callback that an actor registers runs on that actor, so it may remove this from a list.
    /// </summary>
    public CancellationToken Abandoned => Promise.Abandoned;

    internal Promise<object?> Promise { get; }

    /// <summary>Answers the request, from any thread. The server executes the result, not the caller.</summary>
    /// <param name="result">The response.</param>
    /// <returns>False if the request has already ended.</returns>
    public bool Respond(IResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Promise.Deliver(result);
    }

    /// <summary>Answers the request with the problem details of an error, from any thread.</summary>
    /// <param name="error">The error, whose status is the one it has as a reply.</param>
    /// <returns>False if the request has already ended.</returns>
    public bool Fail(ActorError error)
    {
        ArgumentNullException.ThrowIfNull(error);
        return Promise.Fail(error);
    }

    internal static async ValueTask<Responder> CaptureAsync(HttpContext context)
    {
        var request = RequestSnapshot.Capture(context, await ResponderBody.ReadAsync(context));
        return new Responder(request, PendingResponse.Of(context).Promise);
    }

    static ValueTask<Responder?> IBindableFromHttpContext<Responder>.BindAsync(
        HttpContext context, ParameterInfo parameter) => CaptureAsync(context)!;

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new ResponderMetadata());
}
