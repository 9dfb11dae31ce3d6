using System.Collections.Concurrent;

namespace Actors.Cluster;

/// <summary>The actors that this node has published, by name.</summary>
internal sealed class Publications
{
    readonly ConcurrentDictionary<string, Entry> entries = new(StringComparer.Ordinal);

    public IDisposable Add(string name, ActorRef actor, Type type)
    {
        var entry = new Entry(this, name, actor, type);
        if (!entries.TryAdd(name, entry))
        {
            throw new ArgumentException($"This node has already published an actor as '{name}'.", nameof(name));
        }

        entry.Follow();
        return entry;
    }

    public Entry? Find(string name) => entries.GetValueOrDefault(name);

    public sealed class Entry(Publications owner, string name, ActorRef actor, Type type) : IDisposable
    {
        IDisposable? watch;

        public ActorRef Actor => actor;

        public Type Type => type;

        public void Follow() =>
            watch = Actors.Extensibility.ActorNetwork.IsSpawned(actor) ? actor.OnExit(_ => Dispose()) : null;

        public void Dispose()
        {
            owner.entries.TryRemove(new(name, this));
            watch?.Dispose();
        }
    }
}
