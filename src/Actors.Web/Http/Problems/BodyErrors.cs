using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Actors.Web;

/// <summary>Why a request's body could not be read.</summary>
internal static class BodyErrors
{
    /// <summary>The server's limit for this request, if it has one.</summary>
    public static long? ServerLimit(HttpContext context) =>
        context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;

    public static ActorError TooLarge(long? limit) => new(
        RequestError.BodyTooLarge,
        limit is null ? "The body is too large." : $"The body is over the limit of {limit} bytes.");

    /// <summary>A failed read is the client's doing, and must not be logged as the application's.</summary>
    public static ActorError For(HttpContext context, IOException failure) =>
        failure is BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }
            ? TooLarge(ServerLimit(context))
            : new(RequestError.InvalidParameter, "The body was cut short, badly framed or sent too slowly.");
}
