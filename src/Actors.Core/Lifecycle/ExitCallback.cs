namespace Actors;

/// <summary>A watcher that runs the application's code.</summary>
internal sealed class ExitCallback : IWatcher, IDisposable
{
    readonly ActorSystem system;
    readonly Watch watch;
    Action<ActorError>? callback;

    public ExitCallback(IRecipient actor, Action<ActorError> callback)
    {
        ArgumentNullException.ThrowIfNull(callback);
        (system, this.callback) = (actor.System, callback);
        watch = Watchers.Add(actor, this);
    }

    public void OnExit(ActorError reason)
    {
        try
        {
            Interlocked.Exchange(ref callback, null)?.Invoke(reason);
        }
        catch (Exception exception)
        {
            system.Logger.CallbackFailed(exception, nameof(ActorRef.OnExit));
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref callback, null) is not null)
        {
            watch.Cancel();
        }
    }
}
