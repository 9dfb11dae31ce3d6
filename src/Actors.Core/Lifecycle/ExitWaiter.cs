namespace Actors;

/// <summary>A watcher that is awaited. It keeps off the thread pool in a system that has no threads.</summary>
internal sealed class ExitWaiter(ActorSystem system) : TaskCompletionSource<ActorError>(
    system.Scheduler is null ? TaskCreationOptions.RunContinuationsAsynchronously : default), IWatcher
{
    public static Task<ActorError> WaitAsync(IRecipient actor, CancellationToken cancellationToken = default)
    {
        var waiter = new ExitWaiter(actor.System);
        var watched = Watchers.Add(actor, waiter);
        return cancellationToken.CanBeCanceled ? waiter.WaitOrLeaveAsync(watched, cancellationToken) : waiter.Task;
    }

    public void OnExit(ActorError reason) => SetResult(reason);

    async Task<ActorError> WaitOrLeaveAsync(ActorCell? watched, CancellationToken cancellationToken)
    {
        try
        {
            return await Task.WaitAsync(cancellationToken);
        }
        catch (OperationCanceledException)
        {
            Watchers.Remove(watched, this);
            throw;
        }
    }
}
