namespace Actors;

/// <summary>
/// The place where one actor runs: its mailbox and the loop that takes its turns. It outlives restarts. It is its own
/// thread-pool work item, so scheduling allocates nothing, and the synchronization context of its turns, so an
/// <c>await</c> comes back to it and a send knows its sender.
/// </summary>
/// <remarks>Whatever is not marked otherwise belongs to the thread that has the turn.</remarks>
internal sealed class ActorCell(ActorKind kind, string? key = null)
    : SynchronizationContext, IRunner, IRecipient
{
    /// <summary>Steps in one turn, after which other actors get the thread.</summary>
    public const int TurnBudget = 256;

    /// <summary>So many steps into a turn, plain messages count as a flood.</summary>
    const int FloodSteps = 4;

    /// <summary>About two microseconds.</summary>
    const int FloodPause = 40;

    public Mailbox Mailbox;

    // Structs are laid out last and in order, which puts this on the reader's side of the mailbox.
    TurnState turn;

    /// <summary>The actor whose turn the calling thread is taking, if any.</summary>
    public static ActorCell? Running => Current switch
    {
        null => null,
        ActorCell cell => cell,
        var other => (other as Interleaving)?.Cell,
    };

    public ActorKind Kind => kind;

    public string? Key => key;

    public ActorSystem System => kind.System;

    public Type ActorType => kind.Factory.ActorType;

    /// <summary>What handles point at: the key, which outlives this cell, or else the cell.</summary>
    public IRecipient Address => kind.Router is { } router ? new ClusterAddress(router, key ?? "")
        : key is null ? this
        : new KeyedAddress((KeyedKind)kind, key, this);

    /// <summary>Raised by the passivation timer, and zeroed by each message.</summary>
    public ref int IdleSweeps => ref turn.IdleSweeps;

    public Phase Phase { get => turn.Phase; set => turn.Phase = value; }

    public Actor? Actor { get; set; }

    public Behavior? Behavior { get => turn.Behavior; set => turn.Behavior = value; }

    /// <summary>The message being handled.</summary>
    public Envelope? Envelope { get => turn.Envelope; set => turn.Envelope = value; }

    /// <summary>Whether an async handler or a hook is under way, so that no message may start.</summary>
    public bool IsHeld => turn.IsHeld;

    /// <summary>Whether no message has been handled since the actor was woken for one, or restarted.</summary>
    public bool IsUntried { get => turn.IsUntried; set => turn.IsUntried = value; }

    /// <summary>Changes whenever a handler ends. Shutdown reads it to tell that the actors have gone quiet.</summary>
    public ushort Progress => turn.Progress;

    /// <summary>Its place in its <see cref="Roster"/>, under the roster's lock.</summary>
    public int RosterIndex { get; set; }

    /// <summary>Made on first use, from any thread.</summary>
    public CellExtras Extras => turn.Extras ?? LazyInitializer.EnsureInitialized(ref turn.Extras, static () => new());

    public CellExtras? ExtrasIfAny => Volatile.Read(ref turn.Extras);

    /// <summary>What holds back a durable actor's output.</summary>
    public OutputGate? Gate => turn.Extras is not { } extras ? null
        : extras.FailedGate is { } failed && Current is Interleaving { IsOrphaned: true } work && work.Cell == this
            ? failed
            : extras.Gate;

    ActorCell IRecipient.Cell => this;

    public ActorError? Post(Envelope envelope, bool mayRunHere = false)
    {
        if (envelope.Sender is null && System.Shutdown.IsDraining && Running is null)
        {
            return Errors.ShuttingDown;
        }

        if (!envelope.TryAdmit(this))
        {
            return Mailbox.IsClosed ? Down() : Errors.MailboxFull;
        }

        var enqueued = envelope.Message is IUrgent
            ? UrgentTicket.TryEnqueue(this, envelope)
            : TryEnqueue(envelope, mayRunHere);
        return enqueued ? null : Down();
    }

    /// <summary>Enqueues behind the waiting messages, from any thread. False if the mailbox is closed.</summary>
    public bool TryEnqueue(Envelope envelope, bool mayRunHere = false)
    {
        if (!Mailbox.TryPush(envelope))
        {
            return false;
        }

        if (Mailbox.TryClaim())
        {
            // Every turn has a context, so turns never nest and the stack stays bounded. An actor does not start
            // here, since its caller could not time the request out meanwhile.
            if (mayRunHere && Phase == Phase.Active && Current is null && kind.Scheduler is null)
            {
                CleanContext.Run(static cell => ((ActorCell)cell!).TakeTurn(messages: 1), this);
            }
            else
            {
                Schedule();
            }
        }

        return true;
    }

    /// <summary>Runs a signal ahead of the waiting messages, from any thread, even after the actor's end.</summary>
    public void Signal(Envelope signal)
    {
        Mailbox.PushSignal(signal);
        if (Mailbox.TryClaimForSignal())
        {
            Schedule();
        }
    }

    /// <summary>Takes a first turn, for an actor that starts without a message.</summary>
    public void Wake()
    {
        if (Mailbox.TryClaim())
        {
            Schedule();
        }
    }

    public void Hold() => turn.IsHeld = true;

    public void Release()
    {
        turn.IsHeld = false;
        turn.Extras?.Awaited = null;
    }

    public void FinishMessage()
    {
        turn.Extras?.AfterMessage(this);
        Envelope = null;
        IdleSweeps = 0;
        turn.Progress++;
    }

    public Behavior BehaviorFor(Envelope envelope) => envelope.Message is AlarmDue ? AlarmDue.Behavior : Behavior!;

    /// <summary>Gives the opened envelope's message to a behaviour.</summary>
    public void Handle(Behavior behavior)
    {
        var envelope = Envelope!;
        try
        {
            if (!behavior.TryHandle(envelope.Message, this))
            {
                Unmatched(behavior, envelope);
            }
        }
        catch (Exception exception)
        {
            Supervisor.HandlerFailed(this, exception);
        }

        // An async handler finishes the message itself, now or later.
        if (!IsHeld && Envelope is not null)
        {
            FinishMessage();
        }
    }

    /// <summary>
    /// Runs signals and the lifecycle, and handles at most so many messages. The caller has claimed the turn.
    /// </summary>
    public void TakeTurn(int messages, int budget = TurnBudget)
    {
        SetSynchronizationContext(this);
        var finished = Work(messages, budget);
        SetSynchronizationContext(null);
        if (!finished || !Mailbox.TryRest(IsHeld))
        {
            Schedule(yields: !finished);
        }
    }

    public override void Post(SendOrPostCallback d, object? state) => Signal(new Continuation(this, d, state));

    public override SynchronizationContext CreateCopy() => this;

    public override string ToString() => Names.Of(ActorType, key);

    public int Run()
    {
        // Another thread may have the next turn by the second read, which at worst shortens this relay.
        var before = Progress;
        TakeTurn(TurnBudget);
        return (ushort)(Progress - before);
    }

    void IThreadPoolWorkItem.Execute() => Baton.Relay(this);

    ActorError Down() => Errors.ReceiverDown(this, ExtrasIfAny?.Exit?.Reason);

    void Schedule(bool yields = false)
    {
        if (kind.Scheduler is { } scheduler)
        {
            scheduler.Schedule(this);
        }
        else if (yields)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
        else
        {
            Baton.Pass(this);
        }
    }

    void Unmatched(Behavior behavior, Envelope envelope)
    {
        if (behavior.Find<SkipMarker>() is null)
        {
            System.DeadLetters.Reject(this, envelope, Errors.Unexpected(this, envelope.Message));
        }
        else
        {
            Stash.Keep(this, skipped: true);
        }
    }

    /// <summary>False if the budget ran out before the work did.</summary>
    bool Work(int messages, int budget)
    {
        for (var steps = 0; steps < budget; steps++)
        {
            if (Mailbox.HasSignals)
            {
                RunSignals();
            }

            if (IsHeld)
            {
                return true;
            }

            if (Phase != Phase.Active)
            {
                if (!Lifecycle.TryAdvance(this))
                {
                    return true;
                }
            }
            else if (messages == 0 && Mailbox.HasMessages)
            {
                return false;
            }
            else if (messages > 0 && Mailbox.Peek() is not null)
            {
                // A signal that was sent before this message, such as a stop, may have come since the look above.
                if (!Mailbox.HasSignals)
                {
                    messages--;
                    var taken = Mailbox.Take()!;
                    Dispatch(taken);
                    if (Mailbox.IsAtEndOfBatch && steps >= FloodSteps && taken.GetType() == typeof(Envelope))
                    {
                        // Reading right behind a flood of sends would take the sender's cache line for each of them.
                        Thread.SpinWait(FloodPause);
                    }
                }
            }
            else if (!Passivation.TryBegin(this))
            {
                return true;
            }
        }

        return false;
    }

    void RunSignals()
    {
        for (var signal = Mailbox.TakeSignals(); signal is not null; signal = signal.Next)
        {
            signal.Open(this);
        }
    }

    void Dispatch(Envelope taken)
    {
        if (taken.Open(this) is not { } envelope)
        {
            return;
        }

        (Envelope, IsUntried) = (envelope, false);
        if (envelope.Trace is null)
        {
            Handle(BehaviorFor(envelope));
            CleanContext.Reset();
            if (Mailbox.IsAtEndOfBatch && Envelope is null)
            {
                envelope.RecycleIfPlain();
            }
        }
        else
        {
            System.Tracing.Handle(this);
        }
    }

    /// <summary>What the turn touches for each message.</summary>
    struct TurnState
    {
        public CellExtras? Extras;
        public Behavior? Behavior;
        public Envelope? Envelope;
        public int IdleSweeps;
        public ushort Progress;
        public Phase Phase;
        public bool IsHeld;
        public bool IsUntried;
    }
}
