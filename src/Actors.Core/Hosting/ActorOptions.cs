namespace Actors;

/// <summary>The settings of an actor system, bound from the <c>Actors</c> configuration section.</summary>
public sealed class ActorOptions
{
    /// <summary>
    /// How long a request may take unless it names a timeout. The default is 30 s; from 1 ms to under a day.
    /// </summary>
    public TimeSpan RequestTimeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How many requests and <c>TrySend</c> or <c>SendAsync</c> messages may wait for one actor. The default is
    /// 10,000; at least 1.
    /// </summary>
    public int MailboxLimit { get; set; } = 10_000;

    /// <summary>How many messages one actor may stash or skip. The default is 10,000; at least 1.</summary>
    public int StashLimit { get; set; } = 10_000;

    /// <summary>How many keyed actors of one type may be in memory. The default is 1,000,000; at least 1.</summary>
    public int MaxActive { get; set; } = 1_000_000;

    /// <summary>How many of one group's messages may wait for one member. The default is 100,000; at least 1.</summary>
    public int GroupBacklogLimit { get; set; } = 100_000;

    /// <summary>
    /// How long a handler may run before it is logged as slow, which happens within twice this time. The default is
    /// 5 s; from 4 ms to under a day.
    /// </summary>
    public TimeSpan SlowHandlerThreshold { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>The settings of durable actors.</summary>
    public ActorStorageOptions Storage { get; } = new();
}
