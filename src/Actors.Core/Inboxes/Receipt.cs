namespace Actors;

/// <summary>One receive of an <see cref="Inbox"/>, with its timeout and token. It belongs to the inbox's turn.</summary>
internal sealed class Receipt(Inbox inbox, TimeSpan timeout, CancellationToken token)
    : TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously)
{
    CancellationTokenRegistration registration;
    ITimer? timer;

    /// <summary>What the handler threw.</summary>
    public Exception? Failure { get; set; }

    public void StartWaiting()
    {
        registration = token.UnsafeRegister(_ => inbox.Cell.Signal(GivingUp(token)), null);
        if (timeout == TimeSpan.Zero)
        {
            Expire();
        }
        else if (timeout > TimeSpan.Zero)
        {
            timer = CleanContext.CreateTimer(inbox.ActorSystem.Time, static self => ((Receipt)self!).Expire(), this);
            timer.Change(timeout, Timeout.InfiniteTimeSpan);
        }
    }

    public void Handled()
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
    void Expire() => inbox.Cell.TryEnqueue(GivingUp(null));

    Signal GivingUp(CancellationToken? cancelled) => Signal.Of(this, (_, self) => inbox.GiveUp(self, cancelled));

    void StopWaiting()
    {
        registration.Unregister();
        timer?.Dispose();
    }
}
