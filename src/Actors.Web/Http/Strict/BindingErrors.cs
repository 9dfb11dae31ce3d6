using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace Actors.Web;

/// <summary>Says, in a client's terms, why the framework could not bind a request.</summary>
internal static class BindingErrors
{
    public static ActorError For(HttpContext context, BadHttpRequestException refusal) => refusal switch
    {
        { StatusCode: not StatusCodes.Status400BadRequest } => ForStatus(context, refusal.StatusCode),
        { InnerException: JsonException json } => JsonErrors.For(json),
        _ when refusal.Message.Contains("no body was provided", StringComparison.Ordinal) =>
            new(RequestError.InvalidParameter, "The request needs a JSON body, and it must not be null."),

        // The framework's own text names the parameter, its type and where it was sought.
        _ => new(RequestError.InvalidParameter, refusal.Message),
    };

    public static ActorError ForStatus(HttpContext context, int status) =>
        status == StatusCodes.Status413PayloadTooLarge
            ? BodyErrors.TooLarge(BodyErrors.ServerLimit(context))
            : new(RequestError.UnsupportedMediaType, context.Request.ContentType is { Length: > 0 } type
                ? $"This route does not take the Content-Type '{type}'. For JSON, send application/json."
                : "The body has no Content-Type. For JSON, send application/json.");
}
