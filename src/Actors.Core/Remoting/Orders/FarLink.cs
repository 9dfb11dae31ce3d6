namespace Actors;

/// <summary>
/// One actor's half of a link whose other half may be on another node. Each half watches the other actor, so each side
/// learns by itself of a lost node. It stands among its own actor's watchers, to let go when that actor ends.
/// </summary>
/// <remarks>
/// The actor that asked for the link may end before the other half's watch reaches it, and a key keeps no reason for a
/// late watcher. So the asking half also sends the reason, which only a half that it has made heeds.
/// </remarks>
internal sealed class FarLink(ActorCell cell, IRecipient other, bool asked) : IWatcher
{
    Watch watch;

    IRecipient Other => other;

    bool Asked => asked;

    /// <summary>Runs on the turn of the actor that asks for it.</summary>
    public static void Set(ActorCell cell, IRecipient other, bool linked)
    {
        var half = new FarLink(cell, other, asked: true);
        if (!cell.Address.Equals(other) && (linked ? half.TryAdd() : half.TryRemove()))
        {
            half.Tell(linked, reason: null);
        }
    }

    /// <summary>Runs on the turn of the actor at the other end.</summary>
    public static void Obey(ActorCell cell, LinkOrder order)
    {
        var half = new FarLink(cell, order.Other.Target, asked: false);
        if (order.Reason is null)
        {
            _ = order.Linked ? half.TryAdd() : half.TryRemove();
        }
        else if (half.Find() is { Asked: false } made)
        {
            made.Hear(order.Reason);
        }
    }

    public void OnExit(ActorError reason)
    {
        watch.Cancel();
        if (asked && cell.Kind.Router is not null)
        {
            Tell(linked: false, reason);
        }
    }

    public override bool Equals(object? obj) => obj is FarLink half && half.Other.Equals(other);

    public override int GetHashCode() => other.GetHashCode();

    FarLink? Find() =>
        cell.Extras.Watchers is { } watchers && watchers.TryGetValue(this, out var found) ? (FarLink)found : null;

    bool TryAdd()
    {
        if (cell.Phase is Phase.Dead || !(cell.Extras.Watchers ??= []).Add(this))
        {
            return false;
        }

        watch = Watchers.StartAndAdd(other, new Ear(cell, this));
        return true;
    }

    bool TryRemove()
    {
        Find()?.watch.Cancel();
        return cell.Extras.Watchers?.Remove(this) is true;
    }

    void Tell(bool linked, ActorError? reason) =>
        Order.Deliver(other,
            new Envelope { Message = new LinkOrder(new(cell.Address), linked, reason), Sender = cell });

    void Hear(ActorError reason)
    {
        // The link may have been undone, and even made anew, since.
        if (Find() == this && TryRemove())
        {
            Link.React(cell, other, reason);
        }
    }

    sealed class Ear(ActorCell cell, FarLink half) : IWatcher
    {
        public void OnExit(ActorError reason)
        {
            // Normal is also what a key without an actor answers, and the asking half is about to send the truth.
            if (half.Asked || half.Other is not ClusterAddress || reason.Code is not ExitReason.Normal)
            {
                cell.Signal(Signal.Of(reason, (_, reason) => half.Hear(reason)));
            }
        }
    }
}

/// <summary>Makes or undoes the far half of a link. With a reason, it says that the other actor has ended.</summary>
[WireName("actors.link")]
internal sealed record LinkOrder(ActorRef Other, bool Linked, ActorError? Reason) : Order
{
    protected override void Run(IRecipient actor, Envelope envelope) =>
        actor.Cell?.Signal(Signal.Of(this, FarLink.Obey));
}
