using System.Diagnostics;

namespace Actors;

/// <summary>A message on its way, and the link that queues it. Subclasses add what happens at each step.</summary>
internal class Envelope
{
    public Envelope? Next;

    public object Message = null!;

    /// <summary>The actor on whose turn the message was sent.</summary>
    public ActorCell? Sender;

    /// <summary>The sender's span, while somebody listens to traces.</summary>
    public Activity? Trace;

    /// <summary>Whether this is a reason to start an actor. Once false it stays so, and <see cref="Open"/> is false.</summary>
    public virtual bool IsWanted => true;

    public Envelope Fill(object message, ActorSystem system)
    {
        ArgumentNullException.ThrowIfNull(message);
        Message = message;
        Sender = ActorCell.Running;
        Trace = system.Tracing.Capture();
        return this;
    }

    /// <summary>Called by the sender before enqueuing. False if a limit has been reached.</summary>
    public virtual bool TryAdmit(ActorCell cell) => true;

    /// <summary>Called once, on the actor's turn, as it leaves the mailbox. True if it holds a message to handle.</summary>
    public virtual bool Open(ActorCell cell) => true;

    /// <summary>Its handler returned without a reply.</summary>
    public virtual void Complete(ActorCell cell)
    {
    }

    /// <summary>It was opened, but its handler threw or there was none.</summary>
    public virtual void Fail(ActorError error)
    {
    }
}

/// <summary>An envelope that counts toward the mailbox limit while it waits.</summary>
internal class CountedEnvelope : Envelope
{
    public override bool TryAdmit(ActorCell cell) => cell.Mailbox.TryReserve(cell.System.Options.MailboxLimit);

    public override bool Open(ActorCell cell)
    {
        cell.Mailbox.Unreserve();
        cell.ExtrasIfAny?.WaitingSendersIfAny?.Admit(cell);
        return true;
    }
}
