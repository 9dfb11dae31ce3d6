namespace Actors;

/// <summary>How a consumer wants a stream's items to come.</summary>
public sealed record StreamOptions
{
    const int Most = 1 << 20;

    /// <summary>
    /// How many items the source may be ahead of the consumer. The default is 256; from 1 to 1,048,576.
    /// </summary>
    public int Credit { get; init => field = Checked(value, nameof(Credit)); } = 256;

    /// <summary>
    /// The most items that the consumer takes before it grants their credit again. The default is 64; from 1 to
    /// 1,048,576, and never more than <see cref="Credit"/>.
    /// </summary>
    public int MaxBatchSize
    {
        get => Math.Min(field, Credit);
        init => field = Checked(value, nameof(MaxBatchSize));
    } = 64;

    /// <summary>
    /// How long an item may wait for its batch to fill before the consumer is woken. The default is zero, with which a
    /// batch is whatever has come by the time the consumer runs; up to 49 days.
    /// </summary>
    public TimeSpan MaxDelay
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero, nameof(MaxDelay));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, ScheduledSend.Longest, nameof(MaxDelay));
            field = value;
        }
    }

    internal static StreamOptions Default { get; } = new();

    static int Checked(int value, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, 1, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, Most, name);
        return value;
    }
}
