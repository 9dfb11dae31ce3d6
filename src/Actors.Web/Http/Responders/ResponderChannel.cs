using System.Threading.Channels;
using Actors.Extensibility;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web;

/// <summary>
/// The requests of one or more routes as a bounded stream. Map <see cref="EnqueueAsync"/> as their handler, and let an
/// actor <c>Consume</c> this. Each request goes to one consumer, in order of arrival.
/// </summary>
public sealed class ResponderChannel : IAsyncEnumerable<Responder>
{
    static readonly ActorError Full = new(RequestError.QueueFull, "Too many requests are waiting.");

    readonly Channel<Responder> waiting;
    readonly int capacity;

    /// <summary>Makes an empty queue.</summary>
    /// <param name="capacity">How many requests may wait to be taken; more get a 503. At least 1.</param>
    public ResponderChannel(int capacity)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(capacity, 1);
        this.capacity = capacity;
        waiting = Channel.CreateBounded<Responder>(capacity);
    }

    /// <summary>The number of requests that wait to be taken.</summary>
    public int Count => waiting.Reader.Count;

    /// <summary>A route's handler: queues the request as a <see cref="Responder"/>, and waits for its answer.</summary>
    /// <param name="request">The request, whose body is copied.</param>
    /// <returns>The consumer's answer, or a problem.</returns>
    /// <exception cref="InvalidOperationException"><c>AddWeb</c> has not been called.</exception>
    public async Task<IResult> EnqueueAsync(HttpRequest request)
    {
        ArgumentNullException.ThrowIfNull(request);
        var (context, services) = (request.HttpContext, request.HttpContext.RequestServices);
        WebSetup.Require(services);
        var problems = services.GetRequiredService<ActorProblems>();
        if (Count >= capacity)
        {
            // A flood is refused without copying its bodies.
            return problems.For(Full);
        }

        // Shutdown ends the promises that exist as it begins, so it is looked for after this one is made.
        var responder = await Responder.CaptureAsync(context);
        if (services.GetRequiredService<ActorSystem>().Stopping.IsCancellationRequested)
        {
            responder.Fail(SystemError.ShuttingDown);
        }
        else if (!waiting.Writer.TryWrite(responder))
        {
            responder.Fail(Full);
        }

        try
        {
            var answer = await PendingResponse.Of(context).TakeOutcome(context);
            return answer.IsSuccess ? (IResult)answer.Value! : problems.For(answer.Error);
        }
        catch (OperationCanceledException)
        {
            return TypedResults.StatusCode(StatusCodes.Status499ClientClosedRequest);
        }
    }

    /// <summary>Takes the requests that still wait. An actor that takes one holds it like a promise.</summary>
    /// <param name="cancellationToken">Ends the enumeration. The queue goes on, for the next consumer.</param>
    public async IAsyncEnumerator<Responder> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        // These awaits keep their context, so that a consuming actor is the one running when a request is taken.
        while (await waiting.Reader.WaitToReadAsync(cancellationToken))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (waiting.Reader.TryRead(out var responder) && responder.IsPending)
            {
                ActorSeams.Hold(responder.Promise);
                yield return responder;
            }
        }
    }
}
