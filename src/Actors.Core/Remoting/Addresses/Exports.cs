using System.Collections.Concurrent;

namespace Actors;

/// <summary>
/// The numbers by which other nodes know this node's spawned actors. An actor gets one when its handle first leaves.
/// </summary>
internal sealed class Exports
{
    public const long NodeActorId = 0;

    /// <summary>An actor that has ended is remembered for a while, so that a late watcher still learns why.</summary>
    const int SweepsAfterDeath = 3;

    readonly ConcurrentDictionary<IRecipient, Export> byActor = new();
    readonly ConcurrentDictionary<long, IRecipient> byId = new();
    long lastId;

    public IRecipient? NodeActor { get; set; }

    public long IdOf(IRecipient actor)
    {
        if (actor == NodeActor)
        {
            return NodeActorId;
        }

        var export = byActor.GetOrAdd(actor, static (_, self) => new(Interlocked.Increment(ref self.lastId)), this);
        if (!export.IsListed)
        {
            byId[export.Id] = actor;
            export.IsListed = true;
        }

        return export.Id;
    }

    public IRecipient? Find(long id) => id == NodeActorId ? NodeActor : byId.GetValueOrDefault(id);

    public void Sweep()
    {
        foreach (var (actor, export) in byActor)
        {
            if (actor.Cell is { Phase: Phase.Dead } && ++export.DeadSweeps > SweepsAfterDeath)
            {
                byActor.TryRemove(actor, out _);
                byId.TryRemove(export.Id, out _);
            }
        }
    }

    sealed class Export(long id)
    {
        public volatile bool IsListed;

        public long Id => id;

        public int DeadSweeps { get; set; }
    }
}
