using System.Collections.Concurrent;

namespace Actors;

/// <summary>A system's groups. A group takes memory only while it has members.</summary>
public sealed class ActorGroups
{
    readonly ConcurrentDictionary<string, Members> groups = new(StringComparer.Ordinal);
    readonly Lock changing = new();

    internal ActorGroups(ActorSystem system) => System = system;

    internal ActorSystem System { get; }

    /// <summary>The group of a name, compared ordinally.</summary>
    public ActorGroup this[string name]
    {
        get
        {
            ArgumentException.ThrowIfNullOrEmpty(name);
            return new(this, name);
        }
    }

    internal Membership[] MembersOf(string name)
    {
        if (!groups.TryGetValue(name, out var members))
        {
            return [];
        }

        if (members.Snapshot is { } snapshot)
        {
            return snapshot;
        }

        lock (changing)
        {
            return members.Snapshot ??= [.. members];
        }
    }

    internal void Add(string name, Membership member)
    {
        lock (changing)
        {
            var members = groups.GetOrAdd(name, static _ => []);
            members.Add(member);
            members.Snapshot = null;
        }
    }

    internal void Remove(string name, Membership member)
    {
        lock (changing)
        {
            var members = groups[name];
            members.Remove(member);
            members.Snapshot = null;
            if (members.Count == 0)
            {
                groups.TryRemove(name, out _);
            }
        }
    }

    /// <summary>
    /// Publishers read a copy, made when one needs it, so that a crowd of joins is not a crowd of copies.
    /// </summary>
    sealed class Members : HashSet<Membership>
    {
        public volatile Membership[]? Snapshot;
    }
}
