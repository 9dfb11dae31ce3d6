namespace Actors;

/// <summary>The settings of durable actors, bound from the <c>Actors:Storage</c> configuration section.</summary>
public sealed class ActorStorageOptions
{
    /// <summary>The most JSON that one actor's state may take. The default is 1 MiB; at least 1.</summary>
    public int MaxStateBytes { get; set; } = 1024 * 1024;

    /// <summary>How long one read or write may take. The default is 10 s; from 4 ms to under a day.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// How long a keyed durable actor stays in memory while idle, unless its registration says otherwise. The default
    /// is 2 minutes; from 4 ms to under a day.
    /// </summary>
    public TimeSpan IdleTimeout { get; set; } = TimeSpan.FromMinutes(2);

    /// <summary>
    /// How often the store is searched for alarms that other processes have set. The default is 5 s; from 4 ms to
    /// under a day.
    /// </summary>
    public TimeSpan AlarmPollInterval { get; set; } = TimeSpan.FromSeconds(5);
}
