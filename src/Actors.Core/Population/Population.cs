using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>All the actors of one system: the registered, the keyed and the spawned.</summary>
internal sealed class Population(ActorSystem system, IEnumerable<ActorRegistration> registrations)
{
    readonly ConcurrentDictionary<ActorFactory, SpawnedKind> sharedKinds = new();
    int spawnedCount;

    /// <summary>In the order of registration.</summary>
    public IReadOnlyList<HostedKind> Hosted { get; } = [.. registrations.Select(entry => entry.CreateKind(system))];

    /// <summary>The spawned actors that have no parent.</summary>
    public Roster Spawned { get; } = new();

    public int Count => Volatile.Read(ref spawnedCount) + Hosted.Sum(kind => kind.Count);

    public HostedKind? Find(Type actorType) => Hosted.FirstOrDefault(kind => kind.Factory.ActorType == actorType);

    public void CountSpawned(int change) => Interlocked.Add(ref spawnedCount, change);

    public ActorCell Spawn<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(object[] arguments)
        where TActor : Actor
    {
        var factory = ActorFactory.For<TActor>(arguments);
        return arguments.Length > 0
            ? SpawnedKind.Spawn(system, factory)
            : sharedKinds.GetOrAdd(factory, static (factory, system) =>
                new SpawnedKind(system, factory, system.Population.Spawned), system).Spawn();
    }

    /// <summary>
    /// Children end before their parents, so the actors without one are all that there is to wait for.
    /// </summary>
    public async Task WaitForSpawnedAsync(CancellationToken cancellationToken)
    {
        while (Array.FindAll(Spawned.Snapshot(), cell => cell.Actor is not Inbox { IsOwned: true }) is [_, ..] cells)
        {
            foreach (var cell in cells)
            {
                await ExitWaiter.WaitAsync(cell, cancellationToken);
            }
        }
    }

    public void StartRegistered()
    {
        foreach (var kind in Hosted.OfType<RegisteredKind>())
        {
            kind.Start();
        }
    }

    /// <summary>Every living cell, children included.</summary>
    public IEnumerable<ActorCell> Cells()
    {
        Queue<IEnumerable<ActorCell>> families = new([Spawned.Snapshot(), .. Hosted.Select(kind => kind.Cells)]);
        while (families.TryDequeue(out var family))
        {
            foreach (var cell in family)
            {
                yield return cell;
                if (cell.ExtrasIfAny?.Children is { } children)
                {
                    families.Enqueue(children.Snapshot());
                }
            }
        }
    }

    public List<ActorCell> Snapshot() => [.. Cells()];
}
