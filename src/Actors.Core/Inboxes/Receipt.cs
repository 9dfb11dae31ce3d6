namespace Actors;

/// <summary>
/// One receive of an <see cref="Inbox"/>, with its timeout and token. It belongs to the inbox's turn.
/// </summary>
internal sealed class Receipt : TaskCompletionSource<bool>
{
    readonly Inbox inbox;
    readonly CancellationToken token;
    readonly ITimer? timer;
    CancellationTokenRegistration registration;
    volatile bool expired;

    /// <summary>Runs on the caller's thread, so that the timeout counts from the call.</summary>
    public Receipt(Inbox inbox, TimeSpan timeout, CancellationToken token)
        : base(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        (this.inbox, this.token, expired) = (inbox, token, timeout == TimeSpan.Zero);
        if (timeout > TimeSpan.Zero)
        {
            timer = CleanContext.CreateTimer(inbox.ActorSystem.Time, static self => ((Receipt)self!).Expire(), this);
            timer.Change(timeout, Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>What the receive is to throw.</summary>
    public Exception? Failure { get; set; }

    public void StartWaiting()
    {
        registration = token.UnsafeRegister(_ => inbox.Cell.Signal(GivingUp(token)), null);

        // The inbox ignores a timeout that reaches it before the receive has begun, so that one is queued again.
        if (expired)
        {
            Expire();
        }
    }

    public void Finish()
    {
        StopWaiting();
        _ = Failure is null ? TrySetResult(true) : TrySetException(Failure);
    }

    public void GiveUp(CancellationToken? cancelled)
    {
        StopWaiting();
        _ = cancelled is { } cause ? TrySetCanceled(cause) : TrySetResult(false);
    }

    /// <summary>The timeout queues behind the messages that came before it.</summary>
    void Expire()
    {
        expired = true;
        inbox.Cell.TryEnqueue(GivingUp(null));
    }

    Signal GivingUp(CancellationToken? cancelled) => Signal.Of(this, (_, self) => inbox.GiveUp(self, cancelled));

    void StopWaiting()
    {
        registration.Unregister();
        timer?.Dispose();
    }
}
