namespace Actors;

/// <summary>
/// Holds an urgent message's place at the back of a mailbox, while a signal moves the message itself to the front. The
/// ticket makes waking, closing and refusing work as for any message. Whichever the turn meets first takes the message.
/// </summary>
internal sealed class UrgentTicket(Envelope urgent) : Envelope
{
    Envelope? waiting = urgent;

    public override bool IsWanted => waiting is { IsWanted: true };

    public static bool TryEnqueue(ActorCell cell, Envelope urgent)
    {
        var ticket = new UrgentTicket(urgent);
        if (!cell.TryEnqueue(ticket))
        {
            return false;
        }

        cell.Signal(Signal.Of(ticket, static (cell, ticket) =>
        {
            if (ticket.Take() is { } envelope)
            {
                cell.Mailbox.Prepend(envelope, envelope);
            }
        }));
        return true;
    }

    public override Envelope? Open(ActorCell cell) => Take()?.Open(cell);

    Envelope? Take() => Interlocked.Exchange(ref waiting, null);
}
