namespace Actors;

/// <summary>
/// An envelope that somebody waits on. The receiver, the deadline and the asker's token race to end it, and one
/// compare-and-swap on <c>state</c> picks the winner.
/// </summary>
/// <remarks>
/// A request is used again if its receiver ended it, since it has then left the mailbox and the receiver is done with
/// it. Observers that may still hold it (the deadline sweep, cycle detection) name the use that they mean by its
/// <see cref="Ticket"/>, which shares a word with the stage, so they cannot end a later one.
/// </remarks>
internal abstract class Request : CountedEnvelope
{
    const int Ended = 0;
    const int Queued = 1;
    const int Running = 2;
    const int StageBits = 3;

    /// <summary>Whether it is in the list of its system's <see cref="Deadlines"/>, and the link of that list.</summary>
    public bool IsWatched;
    public Request? NextWatched;

    volatile int state;
    volatile Pledge? pledge;

    public int Ticket => state & ~StageBits;

    public bool IsPending => (state & StageBits) != Ended;

    public override bool IsWanted => IsPending;

    public long Deadline { get; private set; }

    public ActorSystem? System { get; private set; }

    /// <summary>The cell whose mailbox it went to last.</summary>
    public ActorCell? Receiver { get; set; }

    /// <summary>
    /// The actor that has to go on for it to end. Once its handler is done, a promise needs no actor.
    /// </summary>
    public ActorCell? Answerer => pledge is not { IsQueued: false } promised ? Receiver
        : Receiver is { } receiver && promised.IsHandledBy(receiver) ? receiver
        : null;

    /// <summary>The promise that stands for it. The request is then not used again, unless that is spent.</summary>
    public Pledge? Pledge
    {
        get => pledge;
        set
        {
            IsReusable = false;
            Interlocked.Exchange(ref pledge, value);
        }
    }

    /// <inheritdoc cref="RequestTerms.Pipe"/>
    public Pipe? Pipe { get; private set; }

    public bool EndsAtShutdown { get; private set; }

    public bool NeedsNoReply { get; private set; }

    protected bool IsReusable { get; set; }

    public bool IsPendingAs(int ticket) => state is var seen && (seen & ~StageBits) == ticket && seen != ticket;

    public override bool TryAdmit(ActorCell cell)
    {
        Receiver = cell;
        return base.TryAdmit(cell);
    }

    public override Envelope? Open(ActorCell cell)
    {
        base.Open(cell);
        var ticket = Ticket;
        var queued = ticket | Queued;
        return Interlocked.CompareExchange(ref state, ticket | Running, queued) == queued ? this : null;
    }

    public override void Complete(ActorCell cell) =>
        Answer(NeedsNoReply ? default(Result<object?>) : Errors.NoReply(cell, Message), cell);

    /// <summary>Ends the request with a reply or an error, once the state of the actor that gives it is safe.</summary>
    public void Answer<T>(Result<T> result, ActorCell answerer) => AnswerBehind(answerer.Gate, result);

    /// <inheritdoc cref="Answer"/>
    public void AnswerBehind<T>(OutputGate? gate, Result<T> result)
    {
        // A held answer needs no actor, so it must not look like part of a cycle.
        Receiver = gate is null ? Receiver : null;
        gate.Say((Request: this, Result: result), static (answer, lost) =>
        {
            if ((lost ?? answer.Result.Error) is { } error)
            {
                answer.Request.Fail(error);
            }
            else
            {
                answer.Request.Deliver(answer.Result.Value);
            }
        });
    }

    /// <summary>The receiver's reply. The receiver must not touch the request afterwards.</summary>
    public void Deliver<T>(T reply)
    {
        if (this is Request<T> typed)
        {
            typed.DeliverTyped(reply);
        }
        else
        {
            DeliverBoxed(reply);
        }
    }

    /// <summary>The receiver's error. The receiver must not touch the request afterwards.</summary>
    public override void Fail(ActorError error)
    {
        if (TryEnd(Ticket, out _))
        {
            SignalError(error);
        }
    }

    /// <summary>Ends one use of the request behind the receiver's back, unless that use is over.</summary>
    /// <param name="ticket">The use that is meant.</param>
    /// <param name="error">Why, or null if the asker cancelled.</param>
    public void Abandon(int ticket, ActorError? error)
    {
        if (!TryEnd(ticket, out var stage))
        {
            return;
        }

        IsReusable = false;
        if (stage == Queued)
        {
            // The husk stays in the mailbox until its turn, but Open will fail, so nobody reads this again.
            Message = null!;
        }

        // Ending and setting the pledge are both interlocked, and each side then reads the other's word.
        pledge?.OnAbandoned();
        SignalError(error);
    }

    /// <summary>Ends a long poll at shutdown: a request from outside whose promise nothing is working on.</summary>
    public void AbandonIfParked()
    {
        // A request with a parked pledge is never used again, so the ticket read after it is the right one.
        if (pledge is { IsParked: true } && EndsAtShutdown && System is { Shutdown.HasBegun: true })
        {
            Abandon(Ticket, Errors.ShuttingDown);
        }
    }

    /// <summary>
    /// Begins a use. The volatile write publishes the fields before it to whoever sees the new stage.
    /// </summary>
    protected void Begin(ActorSystem system, long deadline, in RequestTerms terms, bool queued)
    {
        System = system;
        Deadline = deadline;
        NeedsNoReply = terms.NeedsNoReply;
        Pipe = terms.Pipe;
        IsReusable = Pipe is null;
        EndsAtShutdown = Sender is null && !terms.OutlastsShutdown && (terms.FromGateway || !system.Shutdown.HasBegun);
        state = unchecked(Ticket + StageBits + 1) | (queued ? Queued : Running);
    }

    protected void Clear()
    {
        (Message, Sender, Stamp) = (null!, null, null);
        (System, Receiver, pledge) = (null, null, null);
    }

    protected bool TryEnd(int ticket, out int stage)
    {
        for (var seen = state; (seen & ~StageBits) == ticket && seen != ticket;)
        {
            var found = Interlocked.CompareExchange(ref state, ticket, seen);
            if (found == seen)
            {
                stage = seen & StageBits;
                return true;
            }

            seen = found;
        }

        stage = Ended;
        return false;
    }

    protected abstract void DeliverBoxed(object? reply);

    /// <summary>Tells the asker, once the race to end the request is won. Null means cancelled.</summary>
    protected abstract void SignalError(ActorError? error);
}
