using System.Runtime.CompilerServices;

namespace Actors;

/// <summary>A stream that has not been asked for yet. Each enumeration makes the request anew.</summary>
internal sealed class ActorStream<T>(IRecipient source, object request, StreamOptions? options, RequestTerms terms)
    : IAsyncEnumerable<T>
{
    readonly object request = request ?? throw new ArgumentNullException(nameof(request));

    public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        new Inlet<T>(source, request, new(source.System, options ?? StreamOptions.Default), terms, cancellationToken);
}

/// <summary>The consumer's end of a stream. Within a batch, a move touches nothing that the source writes.</summary>
internal sealed class Inlet<T>(
    IRecipient source, object request, Pipe<T> pipe, RequestTerms terms, CancellationToken cancellationToken)
    : IAsyncEnumerator<T>
{
    // The pipe's own field shares a cache line with the count that the source writes for each item.
    readonly T[] ring = pipe.Ring;
    CancellationTokenRegistration[]? ties;
    CancellationToken consumerStopping;
    volatile bool interrupted;
    long position;
    long batchEnd;
    long lastPause;

    public T Current { get; private set; } = default!;

    public ValueTask<bool> MoveNextAsync() => position < batchEnd && !interrupted ? new(Take()) : NextBatchAsync();

    public ValueTask DisposeAsync()
    {
        pipe.End(Errors.StreamCancelled);
        Array.ForEach(ties ?? [], tie => tie.Unregister());
        return default;
    }

    bool Take()
    {
        ref var slot = ref ring[position++ & (ring.Length - 1)];
        Current = slot;
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            slot = default!;
        }

        return true;
    }

    async ValueTask<bool> NextBatchAsync()
    {
        if (ties is null)
        {
            await OpenAsync();
        }

        pipe.Grant(position);
        if (pipe.Published > position && SynchronizationContext.Current is Interleaving { Cell: var cell }
            && (cell.Mailbox.HasMessages || cell.Mailbox.HasSignals || position - lastPause >= TurnLoop.Budget))
        {
            // A source that keeps ahead must not keep the consumer from its mailbox, nor others from the thread.
            lastPause = position;
            await Task.Yield();
        }

        while (true)
        {
            // In this order: an end that a token brought about is then never taken for the source's.
            var ended = pipe.HasEnded;
            ThrowIfCancelled();
            batchEnd = Math.Min(pipe.Published, position + pipe.Options.MaxBatchSize);
            if (position < batchEnd)
            {
                return Take();
            }

            if (ended)
            {
                return pipe.Error is { } error ? throw new ActorException(error) : false;
            }

            lastPause = position;
            await pipe.WaitForItemsAsync(position);
        }
    }

    async ValueTask OpenAsync()
    {
        if (ActorCell.Running is { Actor: { } consumer, Phase: not Phase.Stopping })
        {
            consumerStopping = consumer.StoppingToken;
        }

        ties =
        [
            Tie(Errors.StreamCancelled, cancellationToken),
            Tie(Errors.StreamCancelled, terms.CancellationToken),
            Tie(Errors.ShuttingDown,
                pipe.System.Shutdown.HasBegun && !terms.FromGateway ? default : pipe.System.Stopping),
            Tie(Errors.ConsumerEnded, consumerStopping),
        ];

        try
        {
            var opening = terms with { CancellationToken = pipe.Ended, Pipe = pipe, NeedsNoReply = true };
            var opened = await Request<object?>.Send(source, request, opening).Outcome;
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
        token.CanBeCanceled ? token.UnsafeRegister(_ => Interrupt(reason), null) : default;

    void Interrupt(ActorError reason)
    {
        interrupted = true;
        pipe.End(reason);
    }

    void ThrowIfCancelled()
    {
        cancellationToken.ThrowIfCancellationRequested();
        terms.CancellationToken.ThrowIfCancellationRequested();
        if (consumerStopping.IsCancellationRequested)
        {
            throw new ActorException(Errors.ConsumerEnded);
        }
    }
}
