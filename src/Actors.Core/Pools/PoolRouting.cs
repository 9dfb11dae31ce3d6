namespace Actors;

/// <summary>How a pool picks the worker for a message.</summary>
public sealed class PoolRouting
{
    readonly Func<object, string?>? keyOf;

    PoolRouting(Func<object, string?>? keyOf = null) => this.keyOf = keyOf;

    /// <summary>Each worker in turn.</summary>
    public static PoolRouting RoundRobin { get; } = new();

    /// <summary>Any worker, with equal chances.</summary>
    public static PoolRouting Random { get; } = new();

    /// <summary>Every worker. A request waits for all, and gets the first worker's reply or any error.</summary>
    public static PoolRouting Broadcast { get; } = new();

    /// <summary>The same worker for the same key, which keeps its order. Other messages go round robin.</summary>
    /// <param name="key">Reads a message's key. It runs on the sender's thread.</param>
    public static PoolRouting ByKey<TMessage>(Func<TMessage, string> key)
    {
        ArgumentNullException.ThrowIfNull(key);
        return new(message => message is TMessage keyed
            ? key(keyed) ?? throw new InvalidOperationException($"The key of {Errors.NameOf(message)} is null.")
            : null);
    }

    /// <summary>A value that picks the worker. Only a message without a key takes a number from the sequence.</summary>
    internal ulong Pick(object message, ref ulong sequence)
    {
        if (keyOf?.Invoke(message) is { } key)
        {
            return Hash(key);
        }

        var number = Interlocked.Increment(ref sequence);
        return this == Random ? Scramble(number) : number;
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
