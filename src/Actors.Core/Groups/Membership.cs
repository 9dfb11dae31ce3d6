namespace Actors;

/// <summary>One actor's place in one group. It outlasts restarts, and ends when the actor stops.</summary>
internal sealed class Membership(ActorCell member, string group)
{
    Membership? next;
    int backlog;
    bool left; // Read and written on the member's turn.

    string Group => group;

    public static void Join(ActorCell cell, string group)
    {
        ref var place = ref Find(cell, group);
        if (place is null)
        {
            cell.System.Groups.Add(group, place = new(cell, group));
        }
    }

    public static void Leave(ActorCell cell, string group)
    {
        ref var place = ref Find(cell, group);
        if (place is { } membership)
        {
            (place, membership.left) = (membership.next, true);
            cell.System.Groups.Remove(group, membership);
        }
    }

    public static void LeaveAll(ActorCell cell)
    {
        while (cell.ExtrasIfAny?.Memberships is { } first)
        {
            Leave(cell, first.Group);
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

    /// <summary>The link to a cell's membership of a group, or else the end of its list.</summary>
    static ref Membership? Find(ActorCell cell, string group)
    {
        ref var place = ref cell.Extras.Memberships;
        while (place is not null && place.Group != group)
        {
            place = ref place.next;
        }

        return ref place;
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
