using Microsoft.Extensions.Logging;

namespace Actors;

/// <summary>The runtime's log entries. They name actors and message types, never payloads.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Error, "{Actor} failed while {Doing}.")]
    public static partial void ActorFailed(this ILogger logger, Exception exception, IRecipient actor, string doing);

    [LoggerMessage(2, LogLevel.Warning, "Dead letter: {MessageType} for {Actor} ({Reason}). {Total} so far.")]
    public static partial void DeadLetter(
        this ILogger logger, string messageType, IRecipient actor, Enum reason, long total);

    [LoggerMessage(3, LogLevel.Error, "A callback on {Source} failed.")]
    public static partial void CallbackFailed(this ILogger logger, Exception exception, string source);

    [LoggerMessage(4, LogLevel.Warning, "Shutdown ran out of time, and kills the {Count} actors that remain.")]
    public static partial void ShutdownTimedOut(this ILogger logger, int count);

    [LoggerMessage(5, LogLevel.Error, "The store failed to {Task}.")]
    public static partial void StoreFailed(this ILogger logger, Exception exception, string task);

    [LoggerMessage(6, LogLevel.Error, "A frame from the node {Node} could not be taken.")]
    public static partial void FrameFailed(this ILogger logger, Exception exception, string node);

    [LoggerMessage(7, LogLevel.Warning, "{Actor} has been handling {MessageType} for over {Threshold}, and takes no " +
        "other message meanwhile. Move slow work into Interleave.")]
    public static partial void SlowHandler(
        this ILogger logger, IRecipient actor, string messageType, TimeSpan threshold);

    [LoggerMessage(8, LogLevel.Error, "{Actor} failed while handling {MessageType}.")]
    public static partial void HandlerFailed(
        this ILogger logger, Exception exception, IRecipient actor, string messageType);

    [LoggerMessage(9, LogLevel.Error, "A call to the node {Node} failed, so this node counts it as gone.")]
    public static partial void CallFailed(this ILogger logger, Exception exception, string node);
}
