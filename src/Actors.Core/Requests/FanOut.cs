namespace Actors;

/// <summary>
/// One request to many actors. It ends as soon as its outcome is certain, and withdraws what still waits.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "The source has no timer to free.")]
internal sealed class FanOut<TReply>
{
    readonly TaskCompletionSource<TReply[]> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    readonly CancellationTokenSource withdrawal = new();
    readonly Result<TReply>[] results;
    readonly bool needsAll;
    int remaining;

    FanOut(int count, bool needsAll) =>
        (results, remaining, this.needsAll) = (new Result<TReply>[count], count, needsAll);

    /// <summary>All the replies in the order of the targets, or the first reply alone.</summary>
    public static async Task<TReply[]> RunAsync(IRecipient[] targets, object request, RequestTerms terms, bool needsAll)
    {
        var fanOut = new FanOut<TReply>(targets.Length, needsAll);
        var token = terms.CancellationToken;
        token.ThrowIfCancellationRequested();
        using var cancellation = token.Register(() => fanOut.outcome.TrySetCanceled(token));
        try
        {
            fanOut.Send(targets, request, terms with { CancellationToken = fanOut.withdrawal.Token });
            return await fanOut.outcome.Task;
        }
        finally
        {
            fanOut.withdrawal.Cancel();
        }
    }

    void Send(IRecipient[] targets, object request, in RequestTerms terms)
    {
        if (targets.Length == 0)
        {
            Conclude();
        }

        for (var i = 0; i < targets.Length; i++)
        {
            _ = CollectAsync(i, Request<TReply>.Send(targets[i], request, terms).Outcome);
        }
    }

    async Task CollectAsync(int index, ValueTask<Result<TReply>> asking)
    {
        try
        {
            results[index] = await asking.ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            return;
        }

        if (results[index] is { IsSuccess: true, Value: var reply } && !needsAll)
        {
            outcome.TrySetResult([reply]);
        }
        else if (results[index].Error is { } error && needsAll)
        {
            outcome.TrySetException(new ActorException(error));
        }
        else if (Interlocked.Decrement(ref remaining) == 0)
        {
            Conclude();
        }
    }

    void Conclude() => _ = needsAll
        ? outcome.TrySetResult([.. results.Select(result => result.Value)])
        : outcome.TrySetException(new ActorException(Errors.AllFailed([.. results.Select(result => result.Error!)])));
}
