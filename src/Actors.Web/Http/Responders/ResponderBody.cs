using System.Buffers;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Actors.Web;

/// <summary>Copies a request's body for a <see cref="Responder"/>.</summary>
internal static class ResponderBody
{
    public static async ValueTask<ReadOnlyMemory<byte>> ReadAsync(HttpContext context)
    {
        if (context.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: false })
        {
            return default;
        }

        var request = context.Request;
        var options = context.RequestServices.GetRequiredService<IOptions<ActorHttpOptions>>().Value;
        var limit = Math.Min(options.MaxResponderBodyBytes, BodyErrors.ServerLimit(context) ?? long.MaxValue);
        if (request.ContentLength > limit)
        {
            throw new ActorException(BodyErrors.TooLarge(limit));
        }

        // The copy grows with what arrives, so a declared length alone reserves no memory.
        var copy = new MemoryStream();
        var chunk = ArrayPool<byte>.Shared.Rent(4096);
        try
        {
            while (await request.Body.ReadAsync(chunk, context.RequestAborted) is > 0 and var count)
            {
                if (copy.Length + count > limit)
                {
                    throw new ActorException(BodyErrors.TooLarge(limit));
                }

                copy.Write(chunk, 0, count);
            }
        }
        catch (IOException failure)
        {
            throw new ActorException(BodyErrors.For(context, failure));
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(chunk);
        }

        // The handler's other parameters may be bound from the body too.
        var body = copy.ToArray();
        request.Body = new MemoryStream(body, writable: false);
        return body;
    }
}
