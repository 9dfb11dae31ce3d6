namespace Actors;

/// <summary>The wording of the runtime's errors. They name actors and message types, never payloads.</summary>
internal static class Errors
{
    // Refusals come in floods, so they are made once.
    public static readonly ActorError MailboxFull =
        new(SystemError.MailboxFull, "The actor has too many messages waiting.");

    public static readonly ActorError StashFull =
        new(SystemError.StashFull, "The actor has too many messages stashed.");

    public static readonly ActorError TooManyActors =
        new(SystemError.TooManyActors, "Too many actors of this type are active to start another.");

    public static readonly ActorError ShuttingDown =
        new(SystemError.ShuttingDown, "The actor system is shutting down.");

    public static readonly ActorError InvalidKey =
        new(SystemError.InvalidKey, $"A key has 1 to {KeyedKind.MaxKeyLength} characters.");

    public static readonly ActorError StreamCancelled = new(SystemError.StreamAborted, "The consumer has left.");

    public static readonly ActorError ConsumerEnded =
        new(SystemError.StreamAborted, "The actor that consumed the stream has ended.");

    public static readonly ActorError StreamOverflow =
        new(SystemError.StreamOverflow, "The consumer fell too far behind the stream.");

    public static readonly ActorError Normal = new(ExitReason.Normal);

    public static ActorError ReceiverDown(ActorCell receiver, ActorError? reason) =>
        new(SystemError.ReceiverDown, $"{receiver} has ended ({reason?.Code ?? ExitReason.Normal}).")
        {
            Cause = reason?.Cause,
        };

    public static ActorError Unexpected(ActorCell receiver, object message) =>
        new(SystemError.UnexpectedMessage, $"{receiver} has no handler that matches {NameOf(message)}. " +
            "Add one in Receive, or check the 'when' guards and the behaviour that it has become.");

    public static ActorError UnexpectedReply(object? reply, Type wanted) =>
        new(SystemError.UnexpectedReply, $"The reply is {NameOf(reply)}, but {wanted.Name} was asked for.");

    public static ActorError Timeout(ActorCell? receiver) =>
        new(SystemError.RequestTimeout, $"{receiver?.ToString() ?? "The actor"} did not reply in time.");

    public static ActorError NoReply(ActorCell receiver, object message) =>
        new(SystemError.BrokenPromise, $"{receiver} handled {NameOf(message)} without replying. Use Answer, not On.");

    public static ActorError SourceEnded(ActorCell source) =>
        new(SystemError.StreamAborted, $"{source} has ended ({source.Extras.Exit?.Reason.Code ?? ExitReason.Kill}).");

    public static ActorError NotStreamed(IRecipient source, object request) =>
        new(SystemError.UnexpectedReply, $"{source} answered {NameOf(request)} with no stream. Handle it with Stream.");

    public static ActorError OnlyStreamed(ActorCell source, object request) =>
        new(SystemError.UnexpectedMessage, $"{source} answers {NameOf(request)} with a stream. Use StreamAsync.");

    public static ActorError Broken(ActorCell holder) =>
        new(SystemError.BrokenPromise, $"{holder} ended or restarted before it kept its promise.");

    public static ActorError Cycle(IEnumerable<ActorCell> path) =>
        new(SystemError.RequestCycle, $"{string.Join(" awaits ", path)}. Make one of these requests in Interleave.");

    public static ActorError Thrown(ActorCell cell, string doing, Exception exception) =>
        ((exception as StorageException)?.Error
            ?? new(SystemError.RuntimeError, $"{cell} failed while {doing}: {exception.Message}")) with
        {
            Cause = exception,
        };

    public static ActorError AllFailed(ActorError[] errors) =>
        new(SystemError.AllRequestsFailed, errors is [var first, ..]
            ? $"All {errors.Length} requests failed, the first with {first}"
            : "There was no actor to ask.")
        {
            Cause = new AggregateException(errors.Select(error => new ActorException(error))),
        };

    public static string NameOf(object? message) => message?.GetType().Name ?? "null";
}
