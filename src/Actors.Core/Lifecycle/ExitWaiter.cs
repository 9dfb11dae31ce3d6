namespace Actors;

/// <summary>A watcher that is awaited. It keeps off the thread pool in a system that has no threads.</summary>
internal sealed class ExitWaiter(ActorSystem system) : TaskCompletionSource<ActorError>(
    system.Scheduler is null ? TaskCreationOptions.RunContinuationsAsynchronously : default), IWatcher
{
    public static Task<ActorError> WaitAsync(IRecipient actor, CancellationToken cancellationToken = default)
    {
        var waiter = new ExitWaiter(actor.System);
        var watch = Watchers.Add(actor, waiter);
        return cancellationToken.CanBeCanceled ? waiter.WaitOrLeaveAsync(watch, cancellationToken) : waiter.Task;
    }

    public void OnExit(ActorError reason) => SetResult(reason);

    async Task<ActorError> WaitOrLeaveAsync(Watch watch, CancellationToken cancellationToken)
    {
        try
        {
            return await Task.WaitAsync(cancellationToken);
        }
        catch (OperationCanceledException)
        {
            watch.Cancel();
            throw;
        }
    }
}
