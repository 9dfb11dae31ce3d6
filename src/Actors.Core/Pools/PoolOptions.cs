namespace Actors;

/// <summary>The settings of a pool: several workers of one type behind one handle.</summary>
public sealed class PoolOptions
{
    /// <summary>The number of workers. The default is the number of processors; from 1 to 100,000.</summary>
    public int Size
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, 1, nameof(Size));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, 100_000, nameof(Size));
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <summary>Which worker gets a message. The default is <see cref="PoolRouting.RoundRobin"/>.</summary>
    public PoolRouting Routing { get; init => field = value ?? throw new ArgumentNullException(nameof(Routing)); } =
        PoolRouting.RoundRobin;

    /// <summary>
    /// Whether each message gets a new instance in a new service scope, which end with its handler. The default is
    /// false.
    /// </summary>
    public bool ScopePerMessage { get; init; }
}
