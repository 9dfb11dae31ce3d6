namespace Actors;

/// <summary>
/// The state behind a <see cref="Promise{T}"/>: the sole right to answer a request, and who holds it.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "The source has no timer to free.")]
internal sealed class Pledge : IPossession
{
    readonly Lock gate = new();
    volatile Request? request;
    volatile bool queued;
    CancellationTokenSource? abandonment;
    (Action<long>? Run, long State) whenAbandoned;
    ActorCell? holder;
    LinkedListNode<IPossession>? place;
    TaskCompletionSource? resting;
    int workers;

    public Pledge(Request request, bool working)
    {
        this.request = request;
        workers = working ? 1 : 0;
        request.Pledge = this;
        if (!request.IsPending)
        {
            OnAbandoned();
        }
    }

    public bool IsPending => request is { IsPending: true };

    public bool IsAbandoned { get; private set; }

    /// <summary>The request, until it is taken or abandoned.</summary>
    public Request? Request => request;

    /// <summary>Whether somebody has taken the right to answer.</summary>
    public bool IsDelivered => request is null && !IsAbandoned;

    /// <summary>Whether it waits in a mailbox or a stash, for a handler that has yet to take it.</summary>
    public bool IsQueued => queued;

    public bool NeedsNoReply => request is { NeedsNoReply: true };

    /// <summary>
    /// Whether the promise merely waits: no handler or interleaved work that began with it still runs.
    /// </summary>
    public bool IsParked => Volatile.Read(ref workers) == 0;

    /// <summary>The node that it was last sent to, and its number there.</summary>
    public (Peer Peer, long Id)? Exported { get; set; }

    /// <summary>Whether only a <see cref="Peer"/> ever holds it, and never parks it.</summary>
    public bool IsPrivate { get; set; }

    /// <summary>Set as a private one gets its reply, after which nothing but the asker refers to the request.</summary>
    public bool IsSpent { get; set; }

    public bool KeepsAwake => true;

    /// <summary>
    /// What an answer waits behind: the gate of the actor that gives it, or else that of the holder. Read it before
    /// <see cref="Take"/>: an instance breaks its promises and then drops its gate, so one of the two stops the answer.
    /// </summary>
    public OutputGate? Gate => ActorCell.Running?.Gate ?? request?.Receiver?.Gate;

    public CancellationToken AbandonedToken
    {
        get
        {
            lock (gate)
            {
                return abandonment?.Token ?? (IsAbandoned ? new(canceled: true) : (abandonment = new()).Token);
            }
        }
    }

    /// <summary>Runs the runtime's own callback when the asker has gone, on whichever thread finds that out.</summary>
    public void WhenAbandoned(Action<long> callback, long state = 0)
    {
        lock (gate)
        {
            if (!IsAbandoned)
            {
                whenAbandoned = whenAbandoned.Run is null ? (callback, state) : Both(whenAbandoned, (callback, state));
                return;
            }
        }

        callback(state);

        static (Action<long>, long) Both((Action<long>? Run, long State) first, (Action<long> Run, long State) next) =>
            (first.Run + (_ => next.Run(next.State)), first.State);
    }

    public void BeginWork() => Interlocked.Increment(ref workers);

    public void EndWork()
    {
        if (Interlocked.Decrement(ref workers) == 0)
        {
            request?.AbandonIfParked();
            Volatile.Read(ref resting)?.TrySetResult();
        }
    }

    /// <summary>Completes once the promise is settled or parked.</summary>
    public Task WhenRestingAsync()
    {
        lock (gate)
        {
            // Interlocked like the count of workers, so this sees that reach zero, or EndWork sees this.
            Interlocked.CompareExchange(ref resting, new(TaskCreationOptions.RunContinuationsAsynchronously), null);
            return request is null || IsParked ? Task.CompletedTask : resting.Task;
        }
    }

    /// <summary>Whether the handler that was given the promise is the one that the cell runs now.</summary>
    public bool IsHandledBy(ActorCell cell) => (cell.Envelope as PromisedEnvelope)?.Pledge == this;

    /// <summary>Notes the actor whose mailbox or stash it is about to enter.</summary>
    public void HeadFor(ActorCell cell)
    {
        request?.Receiver = cell;
        queued = true;
    }

    /// <summary>Frees it from its holder, whose end then no longer breaks it.</summary>
    public Pledge Unheld()
    {
        lock (gate)
        {
            LeaveHolder();
            return this;
        }
    }

    public void HoldBy(ActorCell cell)
    {
        lock (gate)
        {
            (holder, queued) = (cell, false);
            if (request is not null)
            {
                place = cell.Extras.Possessions.Add(this);
            }
        }
    }

    /// <summary>Takes the right to answer. Null if it has been taken, or the asker has gone.</summary>
    public Request? Take()
    {
        lock (gate)
        {
            // A request that has just ended is left for the OnAbandoned that is on its way.
            return IsPending ? LetGo() : null;
        }
    }

    /// <summary>Answers from any thread. False if the right to has been taken, or the asker has gone.</summary>
    public bool Answer<T>(Result<T> result)
    {
        var behind = Gate;
        var taken = Take();
        taken?.AnswerBehind(behind, result);
        return taken is not null;
    }

    public void OnAbandoned()
    {
        CancellationTokenSource? source;
        ActorCell? cell;
        lock (gate)
        {
            if (LetGo() is null)
            {
                return;
            }

            IsAbandoned = true;
            (source, cell) = (abandonment, holder);
        }

        whenAbandoned.Run?.Invoke(whenAbandoned.State);
        if (source is not null && cell is not null)
        {
            cell.Signal(Signal.Of(source, Cancel));
        }
        else
        {
            _ = source?.CancelAsync();
        }
    }

    public void End() => Take()?.Fail(Errors.Broken(holder!));

    /// <summary>
    /// Callbacks change the actor's state, so they wait for a held handler, unless that has the promise.
    /// </summary>
    void Cancel(ActorCell cell, CancellationTokenSource source)
    {
        if (!cell.IsHeld || IsHandledBy(cell) || !cell.TryEnqueue(Signal.Of(source, Cancel)))
        {
            source.Cancel();
        }
    }

    Request? LetGo()
    {
        resting?.TrySetResult();
        LeaveHolder();
        var taken = request;
        request = null;
        return taken;
    }

    void LeaveHolder()
    {
        if (place is not null)
        {
            holder!.Extras.Possessions.Remove(place);
            place = null;
        }
    }
}
