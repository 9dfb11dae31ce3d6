namespace Actors;

/// <summary>A stream that has not been asked for yet. Each enumeration makes the request anew.</summary>
internal sealed class ActorStream<T>(IRecipient source, object request, StreamOptions? options, RequestTerms terms)
    : IAsyncEnumerable<T>
{
    readonly object request = request ?? throw new ArgumentNullException(nameof(request));

    public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        new Inlet<T>(source, request, new(source.System, options ?? StreamOptions.Default), terms, cancellationToken);
}

/// <summary>The consumer's end of a stream. Within a batch, taking an item touches nothing that the source writes.</summary>
internal sealed class Inlet<T>(
    IRecipient source, object request, Pipe<T> pipe, RequestTerms terms, CancellationToken cancellationToken)
    : IAsyncEnumerator<T>
{
    CancellationTokenRegistration[]? ties;
    long position;
    long batchEnd;

    public T Current { get; private set; } = default!;

    public ValueTask<bool> MoveNextAsync() => position < batchEnd ? new(Take()) : NextBatchAsync();

    public ValueTask DisposeAsync()
    {
        pipe.End(Errors.StreamCancelled);
        Array.ForEach(ties ?? [], tie => tie.Unregister());
        return default;
    }

    bool Take()
    {
        ref var slot = ref pipe[position++];
        (Current, slot) = (slot, default!);
        return true;
    }

    async ValueTask<bool> NextBatchAsync()
    {
        if (ties is null)
        {
            await OpenAsync();
        }

        pipe.Grant(position);
        if (pipe.Published > position && SynchronizationContext.Current is Interleaving)
        {
            // A source that keeps ahead must not keep the consumer from its mailbox.
            await Task.Yield();
        }

        while (true)
        {
            ThrowIfCancelled();
            var ended = pipe.HasEnded;
            batchEnd = Math.Min(pipe.Published, position + pipe.Options.MaxBatchSize);
            if (position < batchEnd)
            {
                return Take();
            }

            if (ended)
            {
                return pipe.Error is { } error ? throw new ActorException(error) : false;
            }

            await pipe.WaitForItemsAsync(position);
        }
    }

    async ValueTask OpenAsync()
    {
        var consumer = ActorCell.Running;
        ties =
        [
            Tie(Errors.StreamCancelled, cancellationToken),
            Tie(Errors.StreamCancelled, terms.CancellationToken),
            pipe.System.Shutdown.HasBegun && !terms.FromGateway ? default : Tie(Errors.ShuttingDown, pipe.System.Stopping),
            consumer is { Actor: { } actor, Phase: not Phase.Stopping }
                ? Tie(Errors.ConsumerEnded, actor.StoppingToken)
                : default,
        ];

        try
        {
            var opening = Request<object?>.Send(source, request, terms with { CancellationToken = pipe.Ended, Pipe = pipe });
            var opened = await opening.Outcome;
            if (!pipe.IsAttached || !opened.IsSuccess)
            {
                pipe.End(opened.Error ?? Errors.NotStreamed(source, request));
            }
        }
        catch (OperationCanceledException)
        {
            // The pipe has ended, and says why.
        }
    }

    CancellationTokenRegistration Tie(ActorError reason, CancellationToken token) =>
        token.CanBeCanceled ? token.UnsafeRegister(_ => pipe.End(reason), null) : default;

    void ThrowIfCancelled()
    {
        cancellationToken.ThrowIfCancellationRequested();
        terms.CancellationToken.ThrowIfCancellationRequested();
        if (ReferenceEquals(pipe.Error, Errors.ConsumerEnded))
        {
            throw new ActorException(Errors.ConsumerEnded);
        }
    }
}
