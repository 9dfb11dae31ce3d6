using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Actors.Web;

/// <summary>The limit on the size of a request's body.</summary>
internal static class BodyLimit
{
    /// <summary>The server's limit for this request, if it has one.</summary>
    public static long? Of(HttpContext context) =>
        context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;

    public static ActorError Exceeded(long? limit) => new(
        RequestError.BodyTooLarge,
        limit is null ? "The body is too large." : $"The body is over the limit of {limit} bytes.");
}
