namespace Actors;

/// <summary>A delayed or periodic send. It belongs to the actor that set it, if an actor did.</summary>
internal sealed class ScheduledSend : IDisposable, IPossession, IWatcher
{
    /// <summary>The platform's timers count milliseconds in 32 bits.</summary>
    public static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    readonly IRecipient to;
    readonly object message;
    readonly bool repeats;
    readonly ActorCell? owner = ActorCell.Running;
    readonly ITimer timer;
    LinkedListNode<IPossession>? place;
    volatile RemoteWatch? watch;
    volatile bool cancelled;
    bool inMailbox;

    ScheduledSend(IRecipient to, object message, bool repeats)
    {
        (this.to, this.message, this.repeats) = (to, message, repeats);
        timer = CleanContext.CreateTimer(to.System.Time, static state => ((ScheduledSend)state!).Fire(), this);
    }

    /// <summary>A periodic timer would keep its actor forever, so only its ticks count, as any message does.</summary>
    public bool KeepsAwake => !repeats;

    public static ScheduledSend Start(IRecipient to, object message, TimeSpan time, bool repeats)
    {
        ArgumentNullException.ThrowIfNull(message);
        var name = repeats ? "period" : "delay";
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.FromMilliseconds(repeats ? 1 : 0), name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(time, Longest, name);

        var send = new ScheduledSend(to, message, repeats);
        if (send.owner is { Actor: null, Phase: not Phase.Starting }
            || SynchronizationContext.Current is Interleaving { IsOrphaned: true })
        {
            // Set by work that has outlived its instance.
            send.Dispose();
            return send;
        }

        send.place = send.owner?.Extras.Possessions.Add(send);
        if (repeats && to is RemoteActor remote)
        {
            // No refusal comes back from another node to say that the actor has ended.
            send.watch = new(remote, send, starts: false);
        }

        (send.owner?.Gate).Say((send, time), static (held, lost) => held.send.Begin(lost is null ? held.time : null));
        return send;
    }

    public void End() => Dispose();

    public void OnExit(ActorError reason) => Dispose();

    public void Dispose()
    {
        cancelled = true;
        timer.Dispose();
        watch?.Cancel();
        if (place is not null)
        {
            owner!.Extras.Possessions.Remove(place);
        }
    }

    void Begin(TimeSpan? time)
    {
        if (time is { } wait)
        {
            timer.Change(wait, repeats ? wait : Timeout.InfiniteTimeSpan);
        }
        else
        {
            Dispose();
        }
    }

    void Fire()
    {
        if (to.System.Shutdown.IsDraining)
        {
            Dispose();
        }
        else if (!cancelled && !Interlocked.Exchange(ref inMailbox, true)
            && to.Post(new Tick(this) { Message = message, Sender = owner, Stamp = to.System.Telemetry.Capture() })
                is { } refusal)
        {
            to.System.DeadLetters.Add(to, message, refusal);
            Volatile.Write(ref inMailbox, false);
            if (!repeats || !MayPass(refusal))
            {
                Dispose();
            }
        }
    }

    bool MayPass(ActorError refusal) => refusal.Code is SystemError.TooManyActors or SystemError.MailboxFull
        || (refusal.Code is SystemError.NodeUnreachable && to is ClusterAddress);

    /// <summary>
    /// Asks its timer again as it leaves the mailbox, so that cancelling reaches a tick that is on its way.
    /// </summary>
    sealed class Tick(ScheduledSend send) : Envelope
    {
        public override bool IsWanted => !send.cancelled;

        public override Envelope? Open(ActorCell cell)
        {
            var wanted = IsWanted;
            Depart();
            return wanted ? this : null;
        }

        public override void Depart()
        {
            if (send.repeats)
            {
                Volatile.Write(ref send.inMailbox, false);
            }
            else
            {
                send.Dispose();
            }
        }
    }
}
