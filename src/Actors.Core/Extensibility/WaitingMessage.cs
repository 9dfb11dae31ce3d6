using System.Diagnostics.CodeAnalysis;

namespace Actors.Extensibility;

/// <summary>Where a <see cref="WaitingMessage"/> is.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public enum MessagePlace
{
    /// <summary>First in its mailbox.</summary>
    Next,

    /// <summary>First in the mailbox of an actor that is awaiting something else.</summary>
    Blocked,

    /// <summary>Behind another message.</summary>
    Queued,

    /// <summary>In the stash.</summary>
    Stashed,

    /// <summary>On its way to the stash for want of a handler. Once there, it is listed as stashed.</summary>
    Skipped,
}

/// <summary>An application's message that has not been handled yet, as an <see cref="ActorStepper"/> saw it.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public sealed class WaitingMessage
{
    internal WaitingMessage(ActorCell receiver, Envelope envelope, MessagePlace place)
    {
        (Message, Receiver, Place) = (envelope.Message, new(receiver.Address), place);
        Sender = envelope.Sender is { } sender ? new(sender.Address) : null;
    }

    /// <summary>The message.</summary>
    public object Message { get; }

    /// <summary>The actor that sent it, if one did.</summary>
    public ActorRef? Sender { get; }

    /// <summary>The actor that has it.</summary>
    public ActorRef Receiver { get; }

    /// <summary>Where it is.</summary>
    public MessagePlace Place { get; }

    /// <summary>Whether it goes between two actors. Null stands for any, and a pool for each of its workers.</summary>
    public bool IsBetween(ActorRef? from, ActorRef? to) => Covers(from, Sender) && Covers(to, Receiver);

    static bool Covers(ActorRef? handle, ActorRef? actor) => handle is null || handle == actor
        || (handle.Target is Pool pool && actor?.Target is ActorCell cell
            && (cell == pool.Cell || cell.Kind.Parent == pool.Cell));
}
