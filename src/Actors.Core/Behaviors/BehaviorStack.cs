namespace Actors;

/// <summary>Changes an actor's behaviour. It runs on the actor's turn.</summary>
internal static class BehaviorStack
{
    public static void Become(ActorCell cell, Behavior next, bool push)
    {
        var current = cell.Behavior ?? throw new InvalidOperationException(
            $"{cell} has no behaviour to change yet. Return the first one from Receive.");
        if (push)
        {
            (cell.Extras.Behaviors ??= new()).Push(current);
        }

        Use(cell, next);
    }

    public static void Unbecome(ActorCell cell) => Use(cell, cell.ExtrasIfAny?.Behaviors is { Count: > 0 } below
        ? below.Pop()
        : throw new InvalidOperationException($"{cell} has no behaviour to go back to. Call Become with push: true."));

    public static void Use(ActorCell cell, Behavior behavior)
    {
        cell.Behavior = behavior;
        IdleTimer.Set(cell, behavior.Find<IdleMarker>());
        cell.ExtrasIfAny?.Stash?.ReplaySkipped();
    }
}
