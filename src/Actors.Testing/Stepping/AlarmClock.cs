using Microsoft.Extensions.Time.Testing;

namespace Actors.Testing;

/// <summary>
/// A fake clock that knows when its timers are due. In one leap it would fire them all at the final time, and miss
/// those that actors set in response. A cancelled timer leaves its alarm behind, which costs one idle stop.
/// </summary>
internal sealed class AlarmClock : FakeTimeProvider
{
    readonly SortedSet<DateTimeOffset> alarms = [];

    public void AdvanceToNextAlarm(DateTimeOffset limit)
    {
        var next = limit;
        lock (alarms)
        {
            if (alarms.Count > 0 && alarms.Min <= limit)
            {
                alarms.Remove(next = alarms.Min);
            }
        }

        // Under its own context, a scenario that awaits a timer would resume inside that timer's callback.
        using var _ = new ContextSwitch(null);
        if (next > GetUtcNow())
        {
            SetUtcNow(next);
        }
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new AlarmTimer(this, callback);
        timer.Inner = base.CreateTimer(timer.Fire, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        timer.Change(dueTime, period);
        return timer;
    }

    void SetAlarm(TimeSpan wait)
    {
        if (wait > TimeSpan.Zero)
        {
            lock (alarms)
            {
                alarms.Add(GetUtcNow() + wait);
            }
        }
    }

    sealed class AlarmTimer(AlarmClock clock, TimerCallback callback) : ITimer
    {
        TimeSpan interval;

        public ITimer Inner { get; set; } = null!;

        public void Fire(object? state)
        {
            clock.SetAlarm(interval);
            callback(state);
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            interval = period;
            clock.SetAlarm(dueTime);
            return Inner.Change(dueTime, period);
        }

        public void Dispose() => Inner.Dispose();

        public ValueTask DisposeAsync() => Inner.DisposeAsync();
    }
}
