namespace Actors;

/// <summary>How a pool picks the worker for a message.</summary>
public sealed class PoolRouting
{
    PoolRouting(Func<object, ulong, ulong>? pick) => Pick = pick;

    /// <summary>Each worker in turn.</summary>
    public static PoolRouting RoundRobin { get; } = new(static (_, sequence) => sequence);

    /// <summary>Any worker, with equal chances.</summary>
    public static PoolRouting Random { get; } = new(static (_, sequence) => Scramble(sequence));

    /// <summary>Every worker. A request ends when all have handled it, with the first worker's reply or any error.</summary>
    public static PoolRouting Broadcast { get; } = new(null);

    /// <summary>From a message and its number to a value that picks the worker. Null means all of them.</summary>
    internal Func<object, ulong, ulong>? Pick { get; }

    /// <summary>The same worker for the same key, so a key's messages keep their order. Others go round robin.</summary>
    /// <param name="key">Reads a message's key. It runs on the sender's thread.</param>
    public static PoolRouting ByKey<TMessage>(Func<TMessage, string> key)
    {
        ArgumentNullException.ThrowIfNull(key);
        return new((message, sequence) => message is TMessage keyed ? Hash(key(keyed)) : sequence);
    }

    // The platform's hashes differ between processes, and a seeded test has to replay in another.
    static ulong Hash(string key)
    {
        ulong hash = 0;
        foreach (var character in key)
        {
            hash = (hash * 1_000_003) + character;
        }

        return Scramble(hash);
    }

    static ulong Scramble(ulong value)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        value *= GoldenRatio;
        value = (value ^ (value >> 32)) * GoldenRatio;
        return value ^ (value >> 32);
    }
}
