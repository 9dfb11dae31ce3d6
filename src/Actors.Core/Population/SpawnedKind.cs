namespace Actors;

/// <summary>Actors that were spawned: their end is final. Those with the same factory and parent can share one.</summary>
internal sealed class SpawnedKind(ActorSystem system, ActorFactory factory, Roster roster) : ActorKind(system, factory)
{
    public override bool Revives => false;

    public override Supervision DefaultSupervision => Supervision ?? Supervision.Restart;

    public override Func<Actor, ValueTask>? Prepare => Preparation;

    public Supervision? Supervision { get; init; }

    public Func<Actor, ValueTask>? Preparation { get; init; }

    public Action? Ending { get; init; }

    public static ActorCell Spawn(ActorSystem system, ActorFactory factory, ActorCell? parent = null)
    {
        if (parent is { Phase: Phase.Stopping })
        {
            throw new InvalidOperationException($"{parent} is stopping, so it cannot have new children.");
        }

        var roster = parent is null ? system.Population.Spawned : parent.Extras.Children ??= new();
        return new SpawnedKind(system, factory, roster).Spawn();
    }

    public ActorCell Spawn()
    {
        var cell = new ActorCell(this) { Phase = Phase.Due };
        System.Population.CountSpawned(1);
        if (!roster.TryAdd(cell))
        {
            System.Population.CountSpawned(-1);
            throw new ActorException(Errors.ShuttingDown);
        }

        cell.Wake();
        return cell;
    }

    public override void Remove(ActorCell cell)
    {
        System.Population.CountSpawned(-1);
        roster.Remove(cell);
    }
}
