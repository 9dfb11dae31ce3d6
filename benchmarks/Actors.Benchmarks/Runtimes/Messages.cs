using Actors;

namespace Benchmarks;

// Every contender gets these same objects, so the bytes that a workload reports are the runtime's own.
internal sealed record Increment : IMessage<Counter>
{
    public static Increment One { get; } = new();
}

internal sealed record Next : IRequest<Counter, long>
{
    public static Next One { get; } = new();
}

/// <summary>What two actors pass back and forth. Only the one that holds it touches it.</summary>
internal sealed class Ball(int hits)
{
    long count;

    public TaskCompletionSource<long> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>True if it is to go back.</summary>
    public bool Hit() => ++count < hits || !Done.TrySetResult(count);
}
