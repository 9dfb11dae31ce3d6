namespace Actors;

/// <summary>One actor's place in one group. It outlasts restarts, and ends when the actor stops.</summary>
internal sealed class Membership(ActorCell member)
{
    int backlog;
    bool left; // Read and written on the member's turn.

    public static void Join(ActorCell cell, string group)
    {
        var membership = new Membership(cell);
        if ((cell.Extras.Memberships ??= new(StringComparer.Ordinal)).TryAdd(group, membership))
        {
            cell.System.Groups.Add(group, membership);
        }
    }

    public static void Leave(ActorCell cell, string group)
    {
        if (cell.ExtrasIfAny?.Memberships is { } memberships && memberships.Remove(group, out var membership))
        {
            membership.left = true;
            cell.System.Groups.Remove(group, membership);
        }
    }

    public static void LeaveAll(ActorCell cell)
    {
        foreach (var group in cell.ExtrasIfAny?.Memberships?.Keys.ToArray() ?? [])
        {
            Leave(cell, group);
        }
    }

    public void Deliver(Publication publication)
    {
        // A member that has just stopped has also left, and is owed nothing.
        if (member.Post(new Copy(this, publication)) is { Code: not SystemError.ReceiverDown } refusal)
        {
            member.System.DeadLetters.Add(member.Address, publication.Message, refusal);
        }
    }

    /// <summary>A member's envelope for a publication.</summary>
    public sealed class Copy : Envelope
    {
        readonly Membership membership;

        public Copy(Membership membership, Publication publication)
        {
            (this.membership, Publication) = (membership, publication);
            CopyFrom(publication);
        }

        public Publication Publication { get; }

        public override bool IsWanted => !membership.left;

        public override bool TryAdmit(ActorCell cell)
        {
            if (Interlocked.Increment(ref membership.backlog) <= cell.System.Options.GroupBacklogLimit)
            {
                return true;
            }

            Interlocked.Decrement(ref membership.backlog);
            return false;
        }

        public override Envelope? Open(ActorCell cell)
        {
            Interlocked.Decrement(ref membership.backlog);
            return IsWanted ? this : null;
        }
    }
}
