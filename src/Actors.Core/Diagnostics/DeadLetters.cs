using Microsoft.Extensions.Logging;

namespace Actors;

/// <summary>A message that could not be delivered.</summary>
/// <param name="Receiver">The actor that it was meant for.</param>
/// <param name="Message">The message.</param>
/// <param name="Reason">Why it was not handled.</param>
public sealed record DeadLetter(ActorRef Receiver, object Message, ActorError Reason);

/// <summary>Counts a system's undelivered messages, and logs up to ten of them a second as warnings.</summary>
public sealed class DeadLetters
{
    const int LoggedPerSecond = 10;

    readonly TimeProvider time;
    readonly ILogger logger;
    readonly Lock logging = new();
    long count;
    long windowStart;
    int loggedInWindow;

    internal DeadLetters(TimeProvider time, ILogger logger) =>
        (this.time, this.logger, windowStart) = (time, logger, time.GetTimestamp());

    /// <summary>Raised for each dead letter, on the thread that found it. Handlers must be quick.</summary>
    public event Action<DeadLetter>? Posted;

    /// <summary>The number of dead letters so far.</summary>
    public long Count => Interlocked.Read(ref count);

    /// <summary>Records an opened envelope that no handler will see, and then fails it if it is a request.</summary>
    internal void Reject(ActorCell receiver, Envelope envelope, ActorError reason)
    {
        Add(receiver.Address, envelope.Message, reason);
        receiver.System.Telemetry.Metrics.CountIfShed(receiver.ActorType, reason);
        envelope.FailBehind(receiver.Gate, reason);
    }

    internal void Add(IRecipient receiver, object message, ActorError reason)
    {
        var total = Interlocked.Increment(ref count);
        var metrics = receiver.System.Telemetry.Metrics;
        metrics.Count(metrics.DeadLetters, receiver.ActorType, "error.type", reason.Code);
        if (MayLog())
        {
            logger.DeadLetter(Errors.NameOf(message), receiver, reason.Code, total);
        }

        try
        {
            Posted?.Invoke(new(new ActorRef(receiver), message, reason));
        }
        catch (Exception exception)
        {
            logger.CallbackFailed(exception, nameof(Posted));
        }
    }

    bool MayLog()
    {
        lock (logging)
        {
            if (time.GetElapsedTime(windowStart) >= TimeSpan.FromSeconds(1))
            {
                (windowStart, loggedInWindow) = (time.GetTimestamp(), 0);
            }

            return loggedInWindow < LoggedPerSecond && ++loggedInWindow > 0;
        }
    }
}
