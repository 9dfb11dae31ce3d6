namespace Actors;

/// <summary>
/// A behaviour's idle timeout. A message only notes the time. When the timer fires, it queues behind the waiting
/// messages, and then either runs the handler or sets itself for the rest of the timeout.
/// </summary>
internal sealed class IdleTimer
{
    readonly ActorCell cell;
    readonly IdleMarker idle;
    readonly ITimer timer;
    long quietSince;
    bool armed;

    IdleTimer(ActorCell cell, IdleMarker idle)
    {
        (this.cell, this.idle) = (cell, idle);
        timer = CleanContext.CreateTimer(cell.System.Time, static state => ((IdleTimer)state!).Fire(), this);
        Restart();
    }

    /// <summary>Replaces the cell's idle timer with a new one, or with none.</summary>
    public static void Set(ActorCell cell, IdleMarker? idle)
    {
        if ((idle is null ? cell.ExtrasIfAny : cell.Extras) is { } extras)
        {
            extras.IdleTimer?.timer.Dispose();
            extras.IdleTimer = idle is null ? null : new(cell, idle);
        }
    }

    public void AfterMessage(Envelope handled)
    {
        if (idle.Repeats || handled.Message != this)
        {
            Restart();
        }
    }

    void Restart()
    {
        quietSince = cell.System.Time.GetTimestamp();
        if (!armed)
        {
            Arm(idle.Timeout);
        }
    }

    void Arm(TimeSpan wait)
    {
        armed = true;
        timer.Change(wait, Timeout.InfiniteTimeSpan);
    }

    void Fire() => cell.TryEnqueue(Signal.Of(this, static (_, timer) => timer.Expire()));

    void Expire()
    {
        armed = false;
        if (cell.Phase != Phase.Active || cell.Extras.IdleTimer != this || cell.System.Shutdown.IsDraining)
        {
            return;
        }

        var rest = idle.Timeout - cell.System.Time.GetElapsedTime(quietSince);
        if (rest > TimeSpan.Zero)
        {
            Arm(rest);
        }
        else
        {
            cell.Envelope = new Envelope { Message = this };
            cell.Handle(idle.Reaction);
            CleanContext.Reset();
        }
    }
}
