using Actors.Extensibility;

namespace Actors;

/// <summary>
/// Actors that were spawned: their end is final. Those with the same factory and parent can share one.
/// </summary>
internal sealed class SpawnedKind(ActorSystem system, ActorFactory factory, Roster roster, ActorCell? parent = null)
    : ActorKind(system, factory)
{
    public override bool Revives => false;

    public override Supervision DefaultSupervision => Supervision ?? Supervision.Restart;

    public override Func<Actor, ValueTask>? Prepare => Attendant is null ? null : Attendant.PrepareAsync;

    public override ActorCell? Parent => parent;

    public Supervision? Supervision { get; init; }

    public ActorAttendant? Attendant { get; init; }

    public static SpawnedKind For(
        ActorSystem system, ActorFactory factory, ActorCell? parent, Supervision? supervision = null) => parent switch
        {
            null => new(system, factory, system.Population.Spawned) { Supervision = supervision },
            { Phase: Phase.Stopping } => throw new InvalidOperationException(
                $"{parent} is stopping, so it cannot have new children."),
            _ => new(system, factory, parent.Extras.Children ??= new(), parent)
            {
                Supervision = supervision ?? parent.Actor!.ChildSupervision,
            },
        };

    public static ActorCell Spawn(ActorSystem system, ActorFactory factory, ActorCell? parent = null) =>
        For(system, factory, parent).Spawn();

    public ActorCell Spawn() => Start(new ActorCell(this));

    public ActorCell Start(ActorCell cell)
    {
        cell.Phase = Phase.Due;
        Admit(cell);
        cell.Wake();
        return cell;
    }

    public void Admit(ActorCell cell)
    {
        System.Population.CountSpawned(1);
        if (!roster.TryAdd(cell))
        {
            System.Population.CountSpawned(-1);
            throw new ActorException(Errors.ShuttingDown);
        }
    }

    public override void Remove(ActorCell cell)
    {
        System.Population.CountSpawned(-1);
        roster.Remove(cell);
        Attendant?.OnEnded(cell.Extras.Exit?.Reason ?? Errors.Normal);
    }
}
