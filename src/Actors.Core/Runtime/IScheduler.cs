namespace Actors;

/// <summary>Gives cells their turns, in place of the thread pool.</summary>
internal interface IScheduler
{
    /// <summary>
    /// Arranges one call of <see cref="TurnLoop.TakeTurn"/>, off the caller's stack. Called on any thread.
    /// </summary>
    void Schedule(ActorCell cell);

    /// <summary>Hears, on the cell's turn, that the message being handled has been stashed or skipped.</summary>
    void OnSetAside(ActorCell cell, bool skipped)
    {
    }
}
