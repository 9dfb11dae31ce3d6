using Actors.Extensibility;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web;

/// <summary>The server's end of a <see cref="Responder"/>, kept as a feature of its request.</summary>
internal sealed class PendingResponse : IDisposable
{
    readonly CancellationTokenSource gone;
    readonly ValueTask<Result<object?>> outcome;
    bool taken;

    PendingResponse(HttpContext context)
    {
        gone = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        Promise = ActorSeams.CreatePromise(
            context.RequestServices.GetRequiredService<ActorSystem>(),
            context.GetEndpoint()?.Metadata.GetMetadata<ActorTimeout>()?.Value,
            gone.Token,
            out outcome);
    }

    public Promise<object?> Promise { get; }

    public static PendingResponse Of(HttpContext context)
    {
        if (context.Features.Get<PendingResponse>() is not { } pending)
        {
            pending = new PendingResponse(context);
            context.Features.Set(pending);
            context.Response.RegisterForDispose(pending);
        }

        return pending;
    }

    /// <summary>The outcome can be awaited once, so a request that is executed again must not find it.</summary>
    public ValueTask<Result<object?>> TakeOutcome(HttpContext context)
    {
        context.Features.Set<PendingResponse>(null);
        taken = true;
        return outcome;
    }

    public void Dispose()
    {
        // The request ended some other way, as when another parameter failed to bind: its promise must end too.
        if (!taken)
        {
            gone.Cancel();
        }

        gone.Dispose();
    }
}
