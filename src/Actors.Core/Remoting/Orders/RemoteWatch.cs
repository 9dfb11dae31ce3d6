namespace Actors;

/// <summary>
/// A watcher of an actor that may be elsewhere. It is a request without a deadline, which fails with the reason for the
/// actor's end. So whatever ends a request, such as the loss of a node, also tells the watcher, exactly once.
/// </summary>
internal sealed class RemoteWatch : Request
{
    readonly IWatcher watcher;

    public RemoteWatch(IRemote actor, IWatcher watcher, bool starts)
    {
        (this.watcher, Message) = (watcher, new WatchOrder(starts));
        Begin(actor.System, long.MaxValue, new() { OutlastsShutdown = true }, queued: false);
        if (actor.Post(this) is { } refusal)
        {
            Fail(refusal);
        }
    }

    public void Cancel() => Abandon(Ticket, null);

    protected override void DeliverBoxed(object? reply) => Fail(Errors.UnexpectedReply(reply, typeof(ActorError)));

    protected override void SignalError(ActorError? error)
    {
        if (error is not null)
        {
            watcher.OnExit(error.Code is SystemError.NodeUnreachable
                ? new(ExitReason.RemoteLinkUnreachable, error.Message)
                : error);
        }
    }
}

/// <param name="Starts">Whether a registered actor that is yet to be started is started for it.</param>
[WireName("actors.watch")]
internal sealed record WatchOrder(bool Starts) : Order
{
    protected override void Run(IRecipient actor, Envelope envelope)
    {
        var answer = new Answer(Handover.PledgeOf(envelope)!);
        answer.Pledge.EndWork();
        var watch = Starts ? Watchers.StartAndAdd(actor, answer) : Watchers.Add(actor, answer);
        answer.Pledge.WhenAbandoned(_ => watch.Cancel());
    }

    sealed record Answer(Pledge Pledge) : IWatcher
    {
        public void OnExit(ActorError reason) => Pledge.Take()?.Fail(reason);
    }
}
