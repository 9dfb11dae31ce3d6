using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Primitives;

namespace Actors.Web;

/// <summary>
/// What a result wrote when it was executed on the answering node, for the client's node to write again.
/// </summary>
[WireName("actors.web.result")]
internal sealed record RenderedResult(int Status, Dictionary<string, string?[]> Headers, byte[] Body) : IResult
{
    /// <summary>No message may be larger, so a result that never ends cannot fill the memory.</summary>
    const int MostBytes = 64 * 1024 * 1024;

    public static async Task<object> RenderAsync(IResult result, IServiceProvider services)
    {
        // The caller is usually an actor, whose turn the result's awaits must not come back to.
        SynchronizationContext.SetSynchronizationContext(null);
        await using var scope = services.CreateAsyncScope();
        using var body = new BoundedBody();
        var context = new DefaultHttpContext { RequestServices = scope.ServiceProvider, Response = { Body = body } };
        await result.ExecuteAsync(context);
        await context.Response.CompleteAsync();
        var headers = context.Response.Headers.ToDictionary(header => header.Key, header => header.Value.ToArray());
        return new RenderedResult(context.Response.StatusCode, headers, body.ToArray());
    }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        response.StatusCode = Status;
        foreach (var (name, values) in Headers)
        {
            response.Headers[name] = new StringValues(values);
        }

        return Body is [] ? Task.CompletedTask : response.Body.WriteAsync(Body, httpContext.RequestAborted).AsTask();
    }

    sealed class BoundedBody : MemoryStream
    {
        public override int Capacity
        {
            set => base.Capacity = value <= MostBytes ? value : throw new ActorException(
                new(SystemError.MessageTooLarge, "The result writes more than can cross between nodes."));
        }
    }
}
