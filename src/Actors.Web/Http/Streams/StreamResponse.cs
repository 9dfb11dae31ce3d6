using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Actors.Web;

/// <summary>One streamed response: takes items at the client's pace, and decides when their bytes go out.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The buffer is only memory.")]
internal sealed class StreamResponse(HttpStreams streams, HttpContext context, StreamFormat format)
{
    const int BatchBytes = 16 * 1024;
    const ConfigureAwaitOptions Quietly = ConfigureAwaitOptions.SuppressThrowing;

    static readonly ActorError Expired = new(RequestError.AuthenticationExpired, "The authentication has expired.");

    readonly MemoryStream unsent = new();
    readonly DateTimeOffset? expires = streams.Options.EndStreamsOnAuthenticationExpiration
        ? context.Features.Get<IAuthenticateResultFeature>()?.AuthenticateResult?.Properties?.ExpiresUtc
        : null;

    bool hasSent;

    public async Task WriteAsync(IAsyncEnumerable<object?> items, ItemJson json)
    {
        try
        {
            if (await TryWriteItemsAsync(items, json) is not { } error)
            {
                unsent.Write(format.End);
            }
            else if (hasSent || unsent.Length > 0)
            {
                format.WriteProblem(streams.Problems.DetailsFor(error), json, unsent);
            }
            else
            {
                await streams.Problems.For(error).ExecuteAsync(context);
                return;
            }

            await SendAsync();
        }
        catch (OperationCanceledException) when (!context.Response.HasStarted)
        {
            context.Response.StatusCode = StatusCodes.Status499ClientClosedRequest;
        }
        catch (OperationCanceledException)
        {
            // The client has gone. Should it not have, it must not take what it got for the whole stream.
            context.Abort();
        }
    }

    async Task<ActorError?> TryWriteItemsAsync(IAsyncEnumerable<object?> items, ItemJson json)
    {
        try
        {
            await format.WriteItemsAsync(PaceAsync(items), json, unsent);
            return null;
        }
        catch (ActorException exception)
        {
            return exception.Error;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            return new(SystemError.RuntimeError, $"An item of type {json.ItemType.Name} could not be written.")
            {
                Cause = exception,
            };
        }
    }

    /// <summary>Passes the items on. Their bytes are sent when no more are ready, or a batch is full.</summary>
    async IAsyncEnumerable<object?> PaceAsync(IAsyncEnumerable<object?> source)
    {
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        await using var items = source.GetAsyncEnumerator(leaving.Token);
        while (await WhenReady(items.MoveNextAsync()))
        {
            ThrowIfExpired();
            yield return items.Current;
            if (unsent.Length >= BatchBytes)
            {
                await SendAsync();
            }
        }

        ValueTask<bool> WhenReady(ValueTask<bool> next) => next.IsCompleted ? next : IdleAsync(next.AsTask(), leaving);
    }

    async ValueTask<bool> IdleAsync(Task<bool> next, CancellationTokenSource leaving)
    {
        var interval = streams.Options.StreamKeepAliveInterval;
        try
        {
            while (true)
            {
                Task quiet = interval > TimeSpan.Zero ? next.WaitAsync(interval, streams.Time) : next;
                await (unsent.Length > 0 ? SendAsync() : default);
                await quiet.ConfigureAwait(Quietly);
                if (next.IsCompleted)
                {
                    return await next;
                }

                ThrowIfExpired();
                unsent.Write(format.KeepAlive);
            }
        }
        catch when (!next.IsCompleted)
        {
            // An enumerator must not be disposed while it moves.
            await leaving.CancelAsync();
            await ((Task)next).ConfigureAwait(Quietly);
            throw;
        }
    }

    async ValueTask SendAsync()
    {
        if (!hasSent)
        {
            hasSent = true;
            SetHeaders(context.Response);
        }

        var bytes = unsent.GetBuffer().AsMemory(0, (int)unsent.Length);
        var sending = context.Response.BodyWriter.WriteAsync(bytes, context.RequestAborted);
        var sent = sending.IsCompleted ? await sending : await WaitForClientAsync(sending.AsTask());

        // One large item must not leave its room behind for as long as the stream lasts.
        unsent.SetLength(0);
        unsent.Capacity = unsent.Capacity > 4 * BatchBytes ? 0 : unsent.Capacity;
        if (sent.IsCompleted)
        {
            throw new OperationCanceledException("The client has gone.");
        }
    }

    /// <summary>A client may read as slowly as the server allows, but not hold up its shutdown.</summary>
    async Task<T> WaitForClientAsync<T>(Task<T> sending)
    {
        await ((Task)sending).WaitAsync(streams.Stopping).ConfigureAwait(Quietly);
        await ((Task)sending).WaitAsync(streams.Options.StreamCloseTimeout, streams.Time).ConfigureAwait(Quietly);
        if (!sending.IsCompleted)
        {
            context.Abort();
        }

        return await sending;
    }

    void SetHeaders(HttpResponse response)
    {
        response.ContentType = format.MediaType;
        response.Headers.CacheControl = "no-cache,no-store";
        response.Headers["X-Accel-Buffering"] = "no"; // Or nginx would collect the items.
        context.Features.GetRequiredFeature<IHttpResponseBodyFeature>().DisableBuffering();
    }

    void ThrowIfExpired()
    {
        if (expires is { } limit && streams.Time.GetUtcNow() >= limit)
        {
            throw new ActorException(Expired);
        }
    }
}
