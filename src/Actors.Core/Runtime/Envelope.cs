using System.Diagnostics;

namespace Actors;

/// <summary>A message on its way, and the link that queues it. Subclasses add what happens at each step.</summary>
internal class Envelope
{
    public Envelope? Next;

    public object Message = null!;

    /// <summary>The actor on whose turn the message was sent.</summary>
    public IRecipient? Sender;

    /// <summary>The sender's span, while somebody listens to traces.</summary>
    public Activity? Trace;

    /// <summary>Whether this is a reason to start an actor. Once false it stays so, and <see cref="Open"/> is null.</summary>
    public virtual bool IsWanted => true;

    public Envelope Fill(object message, ActorSystem system)
    {
        ArgumentNullException.ThrowIfNull(message);
        Message = message;
        Sender = ActorCell.Running;
        Trace = system.Tracing.Capture();
        return this;
    }

    public Envelope CopyFrom(Envelope other)
    {
        (Message, Sender, Trace) = (other.Message, other.Sender, other.Trace);
        return this;
    }

    /// <summary>Called by the sender before enqueuing. False if a limit has been reached.</summary>
    public virtual bool TryAdmit(ActorCell cell) => true;

    /// <summary>Called once, on the actor's turn, as it leaves the mailbox. Returns what to handle, if anything.</summary>
    public virtual Envelope? Open(ActorCell cell) => this;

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

    public override Envelope? Open(ActorCell cell)
    {
        cell.Mailbox.Unreserve();
        cell.ExtrasIfAny?.WaitingSendersIfAny?.Admit(cell);
        return this;
    }
}
