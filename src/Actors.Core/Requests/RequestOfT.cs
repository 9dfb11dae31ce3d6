using System.Threading.Tasks.Sources;

namespace Actors;

/// <summary>The asker's side of a request: the source behind its <see cref="ValueTask"/>, pooled per thread.</summary>
internal sealed class Request<T> : Request, IRunner, IValueTaskSource, IValueTaskSource<T>, IValueTaskSource<Result<T>>
{
    const int PoolSize = 128;

    [ThreadStatic]
    static Stack<Request<T>>? pool;

    object? owner; // A sweep may list a request just after its use has ended, so it never serves another system.
    ManualResetValueTaskSourceCore<T> core;
    CancellationTokenRegistration registration;
    CancellationToken cancellationToken;
    ActorError? error;
    T reply = default!;
    bool cancelled;
    volatile bool awaitedOffActor;

    public ValueTask Completion => new(this, core.Version);

    public ValueTask<T> Reply => new(this, core.Version);

    public ValueTask<Result<T>> Outcome => new(this, core.Version);

    public static Request<T> Send(IRecipient to, object message, in RequestTerms terms)
    {
        var request = Prepare(to.System, message, terms, out var now);
        if (request.IsPending)
        {
            request.Posted(to.PostFrom(request.Sender as ActorCell, request, terms.FromGateway).CountedFor(to), now);
        }

        return request;
    }

    /// <summary>
    /// The first half of <see cref="Send"/>, for a caller that posts by itself if the request is pending.
    /// </summary>
    public static Request<T> Prepare(ActorSystem system, object message, in RequestTerms terms, out long now)
    {
        var deadline = system.Deadlines.DeadlineOf(terms.Timeout, out now);
        var request = Rent(system).For(system);
        request.Fill(message, system);
        request.Begin(system, deadline, terms, queued: true);
        request.Observe(terms.CancellationToken);
        return request;
    }

    /// <summary>A request that is in no mailbox: only its promise can answer it.</summary>
    public static Request<T> Promised(ActorSystem system, in RequestTerms terms, out Pledge pledge)
    {
        var deadline = system.Deadlines.DeadlineOf(terms.Timeout, out var now);
        var request = new Request<T>().For(system);
        request.Begin(system, deadline, terms, queued: false);
        pledge = new Pledge(request, working: false);
        request.Observe(terms.CancellationToken);
        request.Posted(null, now);
        return request;
    }

    /// <summary>
    /// The second half. Only the asker, which is the caller, can recycle the request, so it is still this use.
    /// </summary>
    public void Posted(ActorError? refusal, long now)
    {
        if (refusal is not null)
        {
            Fail(refusal);
        }
        else if (IsPending)
        {
            System!.Deadlines.Watch(this, now);
            registration = cancellationToken.UnsafeRegister(static state => ((Request<T>)state!).Cancel(), this);
            AbandonIfParked();
        }
    }

    public void DeliverTyped(T reply)
    {
        if (TryEnd(Ticket, out _))
        {
            IsReusable |= Pledge is { IsSpent: true };
            Finish(reply);
        }
    }

    public ValueTaskSourceStatus GetStatus(short token) => core.GetStatus(token) switch
    {
        ValueTaskSourceStatus.Pending => ValueTaskSourceStatus.Pending,
        _ when cancelled => ValueTaskSourceStatus.Canceled,
        _ => error is null ? ValueTaskSourceStatus.Succeeded : ValueTaskSourceStatus.Faulted,
    };

    public void OnCompleted(
        Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags)
    {
        var context = SynchronizationContext.Current;
        if (context is ActorCell { IsHeld: true } asker && token == core.Version)
        {
            Wait.Add(asker, this);
        }

        awaitedOffActor = context is null && core.RunContinuationsAsynchronously;
        if (Sender is ActorCell { Gate: { } gate } durable && durable == ActorCell.Running)
        {
            // The request waits behind what its asker has assigned, and the asker now waits for the request.
            gate.StageMidway();
        }

        core.OnCompleted(continuation, state, token, flags);
    }

    public int Run(Baton baton)
    {
        var value = reply;
        (reply, core.RunContinuationsAsynchronously) = (default!, false);
        SynchronizationContext.SetSynchronizationContext(null);
        core.SetResult(value);
        CleanContext.Reset();
        return 0;
    }

    void IThreadPoolWorkItem.Execute() => Baton.Relay(this);

    ValueTaskSourceStatus IValueTaskSource<Result<T>>.GetStatus(short token) =>
        GetStatus(token) is var status and not ValueTaskSourceStatus.Faulted ? status : ValueTaskSourceStatus.Succeeded;

    void IValueTaskSource.GetResult(short token) => _ = Consume(token).Value;

    T IValueTaskSource<T>.GetResult(short token) => Consume(token).Value;

    Result<T> IValueTaskSource<Result<T>>.GetResult(short token) => Consume(token);

    protected override void DeliverBoxed(object? reply)
    {
        if (reply is T || (reply is null && default(T) is null))
        {
            DeliverTyped((T)reply!);
        }
        else
        {
            Fail(Errors.UnexpectedReply(reply, typeof(T)));
        }
    }

    protected override void SignalError(ActorError? error)
    {
        (this.error, cancelled) = (error, error is null);
        Finish(default!);
    }

    static Request<T> Rent(ActorSystem system) =>
        pool is { } idle && idle.TryPop(out var request) && request.owner == system.Deadlines.Mark
            ? request
            : new() { owner = system.Deadlines.Mark };

    /// <summary>
    /// A reply never runs the asker's code on the actor's turn, unless the system has no other thread.
    /// </summary>
    Request<T> For(ActorSystem system)
    {
        (core.RunContinuationsAsynchronously, awaitedOffActor) = (system.Scheduler is null, false);
        return this;
    }

    /// <summary>An asker that already waits goes on once the answerer's turn is over, on that same thread.</summary>
    void Finish(T value)
    {
        if (awaitedOffActor)
        {
            reply = value;
            Baton.Pass(this);
        }
        else
        {
            core.SetResult(value);
        }
    }

    void Observe(CancellationToken token)
    {
        cancellationToken = token;
        if (token.IsCancellationRequested)
        {
            Cancel();
        }
    }

    void Cancel() => Abandon(Ticket, null);

    Result<T> Consume(short token)
    {
        if (core.GetStatus(token) == ValueTaskSourceStatus.Pending)
        {
            throw new InvalidOperationException("The request has not ended. Await it, or call AsTask to block on it.");
        }

        var result = error is null ? new Result<T>(core.GetResult(token)) : error;
        core.Reset();

        // If it is too late to unregister, the callback may yet run, and must not meet another use.
        var unregistered = registration == default || registration.Unregister();

        // A registration that has fired still leads to all the others of its token, and so to their requests.
        var cause = cancellationToken;
        (error, registration, cancellationToken) = (null, default, default);
        if (cancelled)
        {
            throw new OperationCanceledException(cause);
        }

        if (IsReusable && unregistered)
        {
            Clear();
            if ((pool ??= new()) is { Count: < PoolSize } idle)
            {
                idle.Push(this);
            }
        }

        return result;
    }
}
