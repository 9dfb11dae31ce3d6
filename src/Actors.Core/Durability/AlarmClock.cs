using Actors.Storage;

namespace Actors;

/// <summary>Asks a durable actor to run its alarm, if that is due. The reply says whether it was.</summary>
[WireName("actors.alarm")]
internal sealed record AlarmDue : IHasReply<bool>
{
    /// <summary>Handles it whatever the actor's own behaviour is.</summary>
    public static Behavior Behavior { get; } =
        new Behavior().Answer((AlarmDue _) => ((IDurable)ActorCell.Running!.Actor!).WakeAsync());
}

/// <summary>
/// Rings the alarms that are in the store. The store alone says what is due, so an alarm rings until a write has
/// cleared it, whatever happens to its actor or to this process. All of it runs on a strand.
/// </summary>
internal sealed class AlarmClock : IDisposable
{
    const int MostRinging = 256;
    static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1);
    static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    readonly HashSet<StoredAlarm> ringing = [];
    readonly Dictionary<StoredAlarm, (DateTimeOffset Until, TimeSpan Pause)> paused = [];
    readonly ActorSystem system;
    readonly ActorStorage storage;
    readonly Strand strand;
    readonly ITimer timer;
    DateTimeOffset planned = DateTimeOffset.MaxValue;
    bool searching;

    public AlarmClock(ActorSystem system, ActorStorage storage)
    {
        (this.system, this.storage, strand) = (system, storage, new(system));
        timer = CleanContext.CreateTimer(system.Time, _ => strand.Run(this, static clock => clock.Search()), this);
    }

    DateTimeOffset Now => system.Time.GetUtcNow();

    /// <summary>From any thread: has the store searched at a time, unless an earlier search is planned.</summary>
    public void Expect(DateTimeOffset? time)
    {
        if (time - Now is { } wait && wait <= storage.Options.AlarmPollInterval)
        {
            strand.Run(time!.Value, Plan);
        }
    }

    public void Dispose() => timer.Dispose();

    void Plan(DateTimeOffset time)
    {
        if (time < planned)
        {
            planned = time;
            Arm();
        }
    }

    void Arm()
    {
        if (!searching && planned - Now is { Ticks: > 0 } wait)
        {
            // The platform's timers round down to milliseconds.
            timer.Change(TimeSpan.FromMilliseconds(Math.Ceiling(wait.TotalMilliseconds)), Timeout.InfiniteTimeSpan);
        }

        // Read again, since the clock may have jumped before the timer was set.
        if (planned <= Now)
        {
            Search();
        }
    }

    void Search() => _ = searching || system.Shutdown.HasBegun ? null : SearchAsync();

    async Task SearchAsync()
    {
        (searching, planned) = (true, Now + storage.Options.AlarmPollInterval);
        await Task.Yield();
        var limit = MostRinging + ringing.Count + paused.Count;
        if (await storage.FindAlarmsAsync(planned, limit) is { IsSuccess: true, Value: var alarms })
        {
            foreach (var cleared in alarms.Count < limit ? paused.Keys.Except(alarms).ToArray() : [])
            {
                paused.Remove(cleared);
            }

            Ring(alarms);
        }

        searching = false;
        Arm();
    }

    void Ring(IReadOnlyList<StoredAlarm> alarms)
    {
        foreach (var alarm in alarms)
        {
            var due = paused.TryGetValue(alarm, out var retry) ? retry.Until : alarm.Time;
            if (due > Now)
            {
                Plan(due);
            }
            else if (ringing.Count < MostRinging && ringing.Add(alarm))
            {
                _ = RingAsync(alarm);
            }
        }
    }

    async Task RingAsync(StoredAlarm alarm)
    {
        bool rang;
        try
        {
            rang = await Request<bool>.Send(storage.AddressOf(alarm.Id), new AlarmDue(), default).Reply;
        }
        catch (ActorException)
        {
            rang = false; // Whatever failed has been logged.
        }

        ringing.Remove(alarm);
        paused.Remove(alarm, out var last);
        if (!rang)
        {
            var pause = TimeSpan.FromTicks(Math.Clamp(last.Pause.Ticks * 2, FirstPause.Ticks, LongestPause.Ticks));
            paused[alarm] = (Now + pause, pause);
        }

        // There may be more than could ring at once.
        Plan(Now);
    }
}
