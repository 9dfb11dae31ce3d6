namespace Actors;

/// <summary>A message on its way, and the link that queues it. Subclasses add what happens at each step.</summary>
internal class Envelope
{
    public Envelope? Next;

    public object Message = null!;

    /// <summary>The actor on whose turn the message was sent.</summary>
    public IRecipient? Sender;

    /// <summary>Set while somebody listens to traces or metrics.</summary>
    public Stamp? Stamp;

    /// <summary>
    /// Whether this is a reason to start an actor. Once false it stays so, and <see cref="Open"/> is null.
    /// </summary>
    public virtual bool IsWanted => true;

    /// <summary>Whether it carries one message and nothing else: no reply, limit or work of the runtime's.</summary>
    public bool IsPlain => GetType() == typeof(Envelope);

    /// <summary>A filled envelope for a plain send. Actors that answer each other's messages allocate none.</summary>
    public static Envelope Plain(object message, ActorSystem system)
    {
        var sender = ActorCell.Running;
        return (sender?.Baton?.TakeEnvelope() ?? new()).Fill(message, system, sender);
    }

    public Envelope Fill(object message, ActorSystem system) => Fill(message, system, ActorCell.Running);

    public Envelope CopyFrom(Envelope other)
    {
        (Message, Sender, Stamp) = (other.Message, other.Sender, other.Stamp);
        return this;
    }

    /// <summary>Called by the sender before enqueuing. False if a limit has been reached.</summary>
    public virtual bool TryAdmit(ActorCell cell) => true;

    /// <summary>
    /// Called on the actor's turn, as its message leaves the mailbox. Returns what to handle, if anything.
    /// </summary>
    public virtual Envelope? Open(ActorCell cell) => this;

    /// <summary>It has left for another node, or been refused on its way there, and so will never be opened.</summary>
    public virtual void Depart()
    {
    }

    /// <summary>Its handler returned without a reply.</summary>
    public virtual void Complete(ActorCell cell)
    {
    }

    /// <summary>It was opened, but its handler threw or there was none.</summary>
    public virtual void Fail(ActorError error)
    {
    }

    Envelope Fill(object message, ActorSystem system, ActorCell? sender)
    {
        ArgumentNullException.ThrowIfNull(message);
        Message = message;

        // These are null to begin with, and even storing a null variable pays for the collector's write barrier.
        if (sender is not null)
        {
            Sender = sender;
        }

        if (system.Telemetry.Capture() is { } stamp)
        {
            Stamp = stamp;
        }

        return this;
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
