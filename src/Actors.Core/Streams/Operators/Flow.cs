using System.Runtime.CompilerServices;

namespace Actors;

/// <summary>
/// The operators on <see cref="IAsyncEnumerable{T}"/> that <see cref="AsyncEnumerable"/> lacks. Enumerated on an actor,
/// they run their sources and callbacks on that actor's turn.
/// </summary>
public static partial class Flow
{
    static void CheckTime(
        TimeSpan span, TimeProvider time, [CallerArgumentExpression(nameof(span))] string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(span, TimeSpan.FromMilliseconds(1), name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(span, ScheduledSend.Longest, name);
        ArgumentNullException.ThrowIfNull(time);
    }

    /// <summary>Tells a source's failure from the echo of its consumer's leaving.</summary>
    static bool IsFailure(Exception exception, CancellationToken token) =>
        !token.IsCancellationRequested && !ReferenceEquals((exception as ActorException)?.Error, Errors.ConsumerEnded);
}
