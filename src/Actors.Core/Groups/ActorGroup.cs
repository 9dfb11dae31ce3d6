namespace Actors;

/// <summary>The actors that have joined one name. It is safe on any thread.</summary>
public sealed class ActorGroup
{
    readonly ActorGroups groups;

    internal ActorGroup(ActorGroups groups, string name) => (this.groups, Name) = (groups, name);

    /// <summary>The name that members join.</summary>
    public string Name { get; }

    /// <summary>The number of members now, on this node.</summary>
    public int Count => groups.MembersOf(Name).Length;

    /// <summary>
    /// Sends a message to every member. For a member with <see cref="ActorOptions.GroupBacklogLimit"/> of this group's
    /// messages waiting, it is a dead letter.
    /// </summary>
    /// <param name="message">The one object that all members get, so it must not change.</param>
    public void Publish(object message)
    {
        var publication = new Publication();
        publication.Fill(message, groups.System);
        (ActorCell.Running?.Gate).Say((Group: this, Publication: publication), static (held, lost) =>
        {
            if (lost is null)
            {
                held.Group.Deliver(held.Publication);
            }
        });
    }

    void Deliver(Publication publication)
    {
        groups.System.Network?.Publish(Name, publication);
        foreach (var member in groups.MembersOf(Name))
        {
            member.Deliver(publication);
        }
    }
}
