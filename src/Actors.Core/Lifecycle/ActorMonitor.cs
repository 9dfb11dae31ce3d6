namespace Actors;

/// <summary>Turns another actor's end into a <see cref="Down"/>. It ends with the instance that made it.</summary>
internal sealed class ActorMonitor : IWatcher, IPossession, IDisposable
{
    readonly ActorCell owner;
    readonly ActorRef target;
    readonly LinkedListNode<IPossession> place;
    readonly Watch watch;
    bool ended;

    public ActorMonitor(ActorCell owner, ActorRef target)
    {
        (this.owner, this.target) = (owner, target);
        place = owner.Extras.Possessions.Add(this);
        watch = Watchers.StartAndAdd(target.Target, this);
    }

    public bool KeepsAwake => true;

    public void OnExit(ActorError reason) =>
        owner.TryEnqueue(new Notice(this) { Message = new Down(target, reason), Sender = target.Target });

    public void End() => Dispose();

    public void Dispose()
    {
        if (TryEnd())
        {
            watch.Cancel();
        }
    }

    bool TryEnd()
    {
        owner.Extras.Possessions.Remove(place);
        return !Interlocked.Exchange(ref ended, true);
    }

    /// <summary>Asks its monitor again as it leaves the mailbox, so that disposing still reaches it.</summary>
    sealed class Notice(ActorMonitor monitor) : Envelope
    {
        public override bool IsWanted => !Volatile.Read(ref monitor.ended);

        public override Envelope? Open(ActorCell cell) => monitor.TryEnd() && cell.Phase == Phase.Active ? this : null;
    }
}
