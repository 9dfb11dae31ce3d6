namespace Actors;

/// <summary>The settings of one type of keyed actor.</summary>
public sealed class KeyedActorOptions
{
    internal KeyedActorOptions()
    {
    }

    /// <summary>
    /// How long an actor may be idle before it is stopped and its memory is gone. The default is null: never, or for a
    /// durable one <see cref="ActorStorageOptions.IdleTimeout"/>. From 4 ms to 49 days. It is stopped up to a quarter
    /// of this later.
    /// </summary>
    public TimeSpan? IdleTimeout { get; set; }

    /// <summary>
    /// How many may be in memory. The default is null, for <see cref="ActorOptions.MaxActive"/>; at least 1.
    /// </summary>
    public int? MaxActive { get; set; }

    internal void Validate()
    {
        if (IdleTimeout is { } idle)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(idle, TimeSpan.FromMilliseconds(4), nameof(IdleTimeout));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(idle, ScheduledSend.Longest, nameof(IdleTimeout));
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(MaxActive ?? 1, 1, nameof(MaxActive));
    }
}
