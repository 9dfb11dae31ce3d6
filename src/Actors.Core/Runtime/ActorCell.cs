using System.Runtime.CompilerServices;

namespace Actors;

/// <summary>
/// The place where one actor runs: its mailbox and the state of its turns. It outlives restarts. It is its own
/// thread-pool work item, so scheduling allocates nothing, and the synchronization context of its turns, so an
/// <c>await</c> comes back to it and a send knows its sender.
/// </summary>
/// <remarks>Whatever is not marked otherwise belongs to the thread that has the turn.</remarks>
internal sealed class ActorCell(ActorKind kind, string? key = null)
    : SynchronizationContext, IRunner, IRecipient
{
    public Mailbox Mailbox;

    // Structs are laid out last and in order, which puts this on the reader's side of the mailbox.
    TurnState turn;

    /// <summary>The actor whose turn the calling thread is taking, if any.</summary>
    public static ActorCell? Running
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Current is { } context ? context as ActorCell ?? (context as Interleaving)?.Cell : null;
    }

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

    /// <summary>During a turn that is part of a relay, that thread's baton. It spares sends the look-up.</summary>
    public Baton? Baton { get => turn.Baton; set => turn.Baton = value; }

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

    /// <remarks>A <see cref="Shortcut"/> does not come this way, and has to decline whatever is checked here.</remarks>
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
    /// <remarks>A caller that has this thread's <paramref name="baton"/> at hand spares the look-up.</remarks>
    public bool TryEnqueue(Envelope envelope, bool mayRunHere = false, Baton? baton = null)
    {
        // A scheduler may be the test kit's, which reads mailboxes without claiming their turns.
        if (kind.Scheduler is null && Mailbox.TryClaimEmpty())
        {
            var pushed = Mailbox.TryPushAsReader(envelope);
            BeginTurn(mayRunHere, baton);
            return pushed;
        }

        if (!Mailbox.TryPush(envelope))
        {
            return false;
        }

        if (Mailbox.TryClaim())
        {
            BeginTurn(mayRunHere, baton);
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

    /// <summary>Has the claimed turn taken: behind all other work if it yields, or else as soon as can be.</summary>
    public void Schedule(bool yields = false)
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

    public override void Post(SendOrPostCallback d, object? state) => Signal(new Continuation(this, d, state));

    public override SynchronizationContext CreateCopy() => this;

    public override string ToString() => Names.Of(ActorType, key);

    public int Run(Baton baton)
    {
        // Another thread may have the next turn by the second read, which at worst shortens this relay.
        var before = Progress;
        this.TakeTurn(TurnLoop.Budget, baton: baton);
        return (ushort)(Progress - before);
    }

    void IThreadPoolWorkItem.Execute() => Baton.Relay(this);

    void BeginTurn(bool mayRunHere, Baton? baton)
    {
        // Every turn has a context, so turns never nest and the stack stays bounded. An actor does not start here,
        // since its caller could not time the request out meanwhile.
        if (mayRunHere && Phase == Phase.Active && Current is null && kind.Scheduler is null)
        {
            CleanContext.Run(static cell => ((ActorCell)cell!).TakeTurn(messages: 1), this);
        }
        else if (baton is not null)
        {
            baton.Hand(this);
        }
        else
        {
            Schedule();
        }
    }

    ActorError Down() => Errors.ReceiverDown(this, ExtrasIfAny?.Exit?.Reason);

    /// <summary>What the turn touches for each message.</summary>
    struct TurnState
    {
        public CellExtras? Extras;
        public Behavior? Behavior;
        public Envelope? Envelope;
        public Baton? Baton;
        public int IdleSweeps;
        public ushort Progress;
        public Phase Phase;
        public bool IsHeld;
        public bool IsUntried;
    }
}
