using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Extensibility;

/// <summary>
/// Takes the place of a system's threads, so that a test kit decides which actor goes on. A step is either one message
/// or one piece of housekeeping: a start, a stop, or the code after an <c>await</c>.
/// </summary>
/// <remarks>Actors may become ready on any thread, but only one thread at a time may use the members.</remarks>
[Experimental(ActorSeams.DiagnosticId)]
public sealed class ActorStepper : IScheduler
{
    readonly Lock gate = new();
    readonly List<ActorCell> ready = [];
    readonly HashSet<ActorCell> living = [];
    bool stepping;

    /// <summary>Takes over the system that will be built from some services.</summary>
    public ActorStepper(IServiceCollection services) => services.AddSingleton<IScheduler>(this);

    /// <summary>Raised during a step that stashes or skips the message being handled.</summary>
    public event Action<WaitingMessage>? SetAside;

    /// <summary>How many actors can take a step. They are numbered from zero, the longest waiting first.</summary>
    public int ReadyCount
    {
        get
        {
            using var _ = EnterBetweenSteps();
            return ready.Count;
        }
    }

    /// <summary>The system that runs an actor.</summary>
    public static ActorSystem SystemOf(ActorRef actor) => actor.Target.System;

    /// <summary>Enqueues a message as though an actor had sent it.</summary>
    public static void Send(ActorRef to, object message, ActorRef? from)
    {
        var envelope = new Envelope().Fill(message, to.Target.System);
        envelope.Sender = from?.Target;
        to.Target.Send(envelope);
    }

    /// <summary>The message that a ready actor's step would handle, or null if that step is housekeeping.</summary>
    public WaitingMessage? Peek(int index)
    {
        using var _ = EnterBetweenSteps();
        return Head(ready[index]) is { } head && IsMail(head) ? new(ready[index], head, MessagePlace.Next) : null;
    }

    /// <summary>Takes a ready actor's step on the calling thread.</summary>
    public void Step(int index)
    {
        ActorCell cell;
        using (EnterBetweenSteps())
        {
            (cell, stepping) = (ready[index], true);
            ready.RemoveAt(index);
        }

        try
        {
            CleanContext.Run(_ => cell.TakeTurn(messages: Head(cell) is null ? 0 : 1, budget: 1), cell);
        }
        finally
        {
            lock (gate)
            {
                stepping = false;
                if (cell.Phase == Phase.Dead)
                {
                    living.Remove(cell);
                }
            }
        }
    }

    /// <summary>Every message in a mailbox or a stash, actor by actor.</summary>
    public IReadOnlyList<WaitingMessage> ListMail()
    {
        using var _ = EnterBetweenSteps();
        return [.. living.SelectMany(MailOf)];
    }

    void IScheduler.Schedule(ActorCell cell)
    {
        lock (gate)
        {
            ready.Add(cell);
            living.Add(cell);
        }
    }

    void IScheduler.OnSetAside(ActorCell cell, bool skipped) =>
        SetAside?.Invoke(new(cell, cell.Envelope!, skipped ? MessagePlace.Skipped : MessagePlace.Stashed));

    /// <summary>What the cell takes from its mailbox next, unless something else has to come first.</summary>
    static Envelope? Head(ActorCell cell) =>
        cell is { Phase: Phase.Active, IsHeld: false, Mailbox.HasSignals: false } ? cell.Mailbox.Peek() : null;

    /// <summary>False for a withdrawn message, and for the runtime's own entries, which carry none.</summary>
    static bool IsMail(Envelope envelope) => envelope is { IsWanted: true, Message: not null };

    static IEnumerable<WaitingMessage> MailOf(ActorCell cell)
    {
        // Extracting nothing leaves the whole mailbox in one chain, oldest first.
        cell.Mailbox.Extract(static _ => false);
        var place = cell.IsHeld ? MessagePlace.Blocked : MessagePlace.Next;
        for (var envelope = cell.Mailbox.Peek(); envelope is not null; envelope = envelope.Next)
        {
            if (IsMail(envelope))
            {
                yield return new(cell, envelope, place);
                place = MessagePlace.Queued;
            }
        }

        foreach (var kept in cell.ExtrasIfAny?.Stash?.Envelopes.Where(IsMail) ?? [])
        {
            yield return new(cell, kept, MessagePlace.Stashed);
        }
    }

    Lock.Scope EnterBetweenSteps() => Volatile.Read(ref stepping)
        ? throw new InvalidOperationException(
            "An actor is taking a step. Drive the system from the test, not from a handler or a second thread.")
        : gate.EnterScope();
}
