using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;
using Microsoft.Net.Http.Headers;

namespace Actors.Web;

/// <summary>Admits an application's streamed responses, and holds what they share.</summary>
internal sealed class HttpStreams(
    ActorSystem system,
    TimeProvider time,
    ActorProblems problems,
    IOptions<ActorHttpOptions> options,
    IOptions<JsonOptions> json)
{
    static readonly ActorError NotAcceptable = new(
        RequestError.NotAcceptable, $"This route answers as {string.Join(" or ", StreamFormat.MediaTypes)}.");

    static readonly ActorError TooMany = new(RequestError.TooManyStreams, "Too many streams are open.");

    int open;

    public ActorHttpOptions Options => options.Value;

    public TimeProvider Time => time;

    public ActorProblems Problems => problems;

    public CancellationToken Stopping => system.Stopping;

    /// <summary>The response for some items. They are not asked for until it is executed and admitted.</summary>
    public IResult ResultOf(IAsyncEnumerable<object?> items, Type itemType) => new Streamed(this, items, itemType);

    async Task RespondAsync(HttpContext context, IAsyncEnumerable<object?> items, Type itemType)
    {
        context.Response.Headers.Append(HeaderNames.Vary, HeaderNames.Accept);
        if (StreamFormat.For(context.Request) is not { } format)
        {
            await problems.For(NotAcceptable).ExecuteAsync(context);
        }
        else if (format.HasSeenEnd(context.Request))
        {
            context.Response.StatusCode = StatusCodes.Status204NoContent;
            context.Response.Headers.CacheControl = "no-store";
        }
        else if (HttpMethods.IsHead(context.Request.Method))
        {
            // The server discards the body, so nothing would hold an endless source back.
            context.Response.ContentType = format.MediaType;
        }
        else
        {
            var itemJson = new ItemJson(json.Value.SerializerOptions, itemType);
            try
            {
                await (Interlocked.Increment(ref open) > Options.MaxStreams
                    ? problems.For(TooMany).ExecuteAsync(context)
                    : new StreamResponse(this, context, format).WriteAsync(items, itemJson));
            }
            finally
            {
                Interlocked.Decrement(ref open);
            }
        }
    }

    sealed class Streamed(HttpStreams streams, IAsyncEnumerable<object?> items, Type itemType) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext) => streams.RespondAsync(httpContext, items, itemType);
    }
}
