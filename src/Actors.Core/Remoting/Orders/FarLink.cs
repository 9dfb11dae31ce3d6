namespace Actors;

/// <summary>
/// One actor's half of a link whose other half may be on another node. Each half watches the other actor, so each side
/// learns by itself of a lost node. It stands among its own actor's watchers, to let go when that actor ends.
/// </summary>
internal sealed class FarLink(IRecipient other) : IWatcher
{
    Watch watch;

    IRecipient Other => other;

    /// <summary>Runs on the turn of the actor that asks for it.</summary>
    public static void Set(ActorCell cell, IRecipient other, bool linked)
    {
        if (!cell.Address.Equals(other) && SetHalf(cell, other, linked))
        {
            Order.Deliver(other, new Envelope { Message = new LinkOrder(new(cell.Address), linked), Sender = cell });
        }
    }

    /// <summary>False if the half was already as wanted.</summary>
    public static bool SetHalf(ActorCell cell, IRecipient other, bool linked)
    {
        var (watchers, half) = (cell.Extras.Watchers ??= [], new FarLink(other));
        if (linked)
        {
            if (cell.Phase is Phase.Dead || !watchers.Add(half))
            {
                return false;
            }

            half.watch = Watchers.StartAndAdd(other, new Ear(cell, half));
            return true;
        }

        if (!watchers.TryGetValue(half, out var existing))
        {
            return false;
        }

        watchers.Remove(existing);
        ((FarLink)existing).watch.Cancel();
        return true;
    }

    public void OnExit(ActorError reason) => watch.Cancel();

    public override bool Equals(object? obj) => obj is FarLink half && half.Other.Equals(other);

    public override int GetHashCode() => other.GetHashCode();

    sealed class Ear(ActorCell cell, FarLink half) : IWatcher
    {
        public void OnExit(ActorError reason) => cell.Signal(Signal.Of(reason, (_, reason) =>
        {
            // The link may have been undone, and even made anew, since.
            if (cell.Extras.Watchers is { } watchers && watchers.TryGetValue(half, out var now) && now == half)
            {
                watchers.Remove(half);
                Link.React(cell, half.Other, reason);
            }
        }));
    }
}

[WireName("actors.link")]
internal sealed record LinkOrder(ActorRef Other, bool Linked) : Order
{
    protected override void Run(IRecipient actor, Envelope envelope) =>
        actor.Cell?.Signal(Signal.Of(this, static (cell, order) => FarLink.SetHalf(cell, order.Other.Target, order.Linked)));
}
