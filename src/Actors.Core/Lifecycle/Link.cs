namespace Actors;

/// <summary>One half of a link: it watches <paramref name="From"/> and tells <paramref name="To"/>.</summary>
/// <remarks>
/// Each actor keeps its own half among its watchers, where equal halves are one. An exit counts only if the actor that
/// hears of it still has its half, so unlinking takes effect at once, and no exit comes back to where it began.
/// </remarks>
internal sealed record Link(IRecipient From, IRecipient To) : IWatcher
{
    Link Reverse => new(To, From);

    public static void Add(ActorCell cell, IRecipient other)
    {
        if (IsFar(cell, other))
        {
            FarLink.Set(cell, other, linked: true);
            return;
        }

        var own = new Link(cell.Address, other);
        if (!own.From.Equals(other) && (cell.Extras.Watchers ??= []).Add(own))
        {
            Watchers.StartAndAdd(other, own.Reverse);
        }
    }

    public static void Remove(ActorCell cell, IRecipient other)
    {
        if (IsFar(cell, other))
        {
            FarLink.Set(cell, other, linked: false);
            return;
        }

        var own = new Link(cell.Address, other);
        cell.ExtrasIfAny?.Watchers?.Remove(own);
        Watchers.Remove(other.Cell, own.Reverse);
    }

    public void OnExit(ActorError reason) => To.Cell?.Signal(Signal.Of(reason, Hear));

    /// <summary>What the end of a linked actor does to a cell, on that cell's turn.</summary>
    public static void React(ActorCell cell, IRecipient ended, ActorError reason)
    {
        if (reason.Code is ExitReason.ParentStopped && ended.Cell?.Kind.Parent == cell)
        {
            // A parent that restarts stops its children, and must not die of that.
            return;
        }

        if (cell.Extras.TrapsExits && reason.Code is not ExitReason.Kill)
        {
            cell.TryEnqueue(new Envelope { Message = new Exited(new(ended), reason), Sender = ended });
        }
        else if (!IsQuiet(reason, cell.System))
        {
            Lifecycle.RequestExit(cell, new Exit(reason));
        }
    }

    static bool IsFar(ActorCell cell, IRecipient other) => other is IRemote || cell.Kind.Router is not null;

    /// <summary>The orderly ends. They reach each actor by themselves, or concern no other.</summary>
    static bool IsQuiet(ActorError reason, ActorSystem system) =>
        reason.Code is ExitReason.Normal or ExitReason.Idle or ExitReason.SystemShutdown
        || (reason.Code is ExitReason.ParentStopped && system.Shutdown.IsDraining);

    void Hear(ActorCell cell, ActorError reason)
    {
        if (cell.ExtrasIfAny?.Watchers?.Remove(Reverse) is true)
        {
            React(cell, From, reason);
        }
    }
}
