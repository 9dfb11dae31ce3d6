using System.Runtime.CompilerServices;
using Actors.Extensibility;
using Microsoft.AspNetCore.Http;

namespace Actors.Web;

/// <summary>One route's filter: sends the message that its handler returns, and makes the reply the result.</summary>
/// <remarks>When the handler and the actor finish at once, nothing here allocates or starts a state machine.</remarks>
internal sealed class ActorRoute(
    MappedActor group,
    EndpointFilterDelegate next,
    string? name,
    MessageShape declared,
    Func<HttpContext, string?>? readKey,
    TimeSpan? timeout,
    FlatReplies? flatReplies)
{
    static readonly IResult Accepted = TypedResults.StatusCode(StatusCodes.Status202Accepted);
    static readonly IResult ClientGone = TypedResults.StatusCode(StatusCodes.Status499ClientClosedRequest);
    static readonly ActorError ShuttingDown = new(SystemError.ShuttingDown);
    static readonly ActorError NullReply = new(RequestError.NotFound);
    static readonly ActorError NoKey =
        new(SystemError.InvalidKey, "The route found no key in this request. If it uses a claim, the caller lacks it.");
    static readonly ActorError BadKeyLength =
        new(SystemError.InvalidKey, $"A key must have 1 to {ActorSeams.MaxKeyLength} characters.");

    public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext invocation)
    {
        if (group.Stopping.IsCancellationRequested)
        {
            return Refuse(ShuttingDown);
        }

        var handling = next(invocation);
        return handling.IsCompletedSuccessfully
            ? Send(invocation.HttpContext, handling.GetAwaiter().GetResult())
            : SendWhenHandledAsync(invocation.HttpContext, handling);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    async ValueTask<object?> SendWhenHandledAsync(HttpContext context, ValueTask<object?> handling) =>
        await Send(context, await handling);

    ValueTask<object?> Send(HttpContext context, object? value)
    {
        if (value is null)
        {
            return default;
        }

        var shape = value.GetType() == declared.Type ? declared : group.ShapeOf(value.GetType(), name);
        var kind = shape.Kind;
        if (kind == MessageKind.None)
        {
            return value is ActorError error ? Refuse(error) : new(value);
        }

        var key = readKey?.Invoke(context);
        if (readKey is not null && key is not { Length: > 0 and <= ActorSeams.MaxKeyLength })
        {
            return Refuse(key is null ? NoKey : BadKeyLength);
        }

        if (kind == MessageKind.Stream)
        {
            return new(group.Streams.ResultOf(group.Gateway.StreamAsync(key, value, timeout), shape.Reply!));
        }

        if (kind != MessageKind.OneWay)
        {
            var expectsReply = kind == MessageKind.RequestWithReply;
            var asking = group.Gateway.RequestAsync(key, value, expectsReply, timeout, context.RequestAborted);
            return asking.IsCompletedSuccessfully
                ? new(ResultOf(asking.GetAwaiter().GetResult(), expectsReply))
                : AwaitReplyAsync(asking, expectsReply);
        }

        if (context.Features.Get<PendingResponse>() is { } pending)
        {
            group.Gateway.Send(key, value, pending.Promise);
            return AwaitReplyAsync(pending.TakeOutcome(context), expectsReply: true);
        }

        return group.Gateway.TrySend(key, value) is { } refusal ? Refuse(refusal) : new(Accepted);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    async ValueTask<object?> AwaitReplyAsync(ValueTask<Result<object?>> asking, bool expectsReply)
    {
        try
        {
            return ResultOf(await asking, expectsReply);
        }
        catch (OperationCanceledException)
        {
            return ClientGone;
        }
    }

    object ResultOf(Result<object?> reply, bool expectsReply) =>
        !reply.IsSuccess ? group.Problems.For(reply.Error)
        : !expectsReply ? TypedResults.NoContent()
        : reply.Value switch
        {
            null => group.Problems.For(NullReply),

            // The framework writes every value as JSON except a string.
            string text => TypedResults.Ok(text),
            var value => flatReplies?.Render(value) ?? value,
        };

    ValueTask<object?> Refuse(ActorError error) => new(group.Problems.For(error));
}
