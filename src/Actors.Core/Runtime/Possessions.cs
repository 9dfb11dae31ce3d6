namespace Actors;

/// <summary>Something that ends with the actor instance that made it: a timer, a promise, interleaved work.</summary>
internal interface IPossession
{
    /// <summary>Whether passivation has to wait for it.</summary>
    bool KeepsAwake { get; }

    /// <summary>Called on the actor's turn when the instance ends.</summary>
    void End();
}

/// <summary>
/// What the current instance of an actor owns. Things are added on its turn, and removed from any thread.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "The source has no timer to free.")]
internal sealed class Possessions
{
    readonly LinkedList<IPossession> owned = [];
    CancellationTokenSource? stopping;

    public bool KeepAwake
    {
        get
        {
            lock (owned)
            {
                return owned.Any(possession => possession.KeepsAwake);
            }
        }
    }

    public LinkedListNode<IPossession> Add(IPossession possession)
    {
        lock (owned)
        {
            return owned.AddLast(possession);
        }
    }

    public void Remove(LinkedListNode<IPossession> place)
    {
        lock (owned)
        {
            if (place.List is not null)
            {
                owned.Remove(place);
            }
        }
    }

    /// <summary>The token of an instance, which is cancelled already if that instance is on its way out.</summary>
    /// <remarks>
    /// The turn marks the exit and then calls <see cref="TakeTokenSource"/>, which takes the lock. So a token is either
    /// made before that, and cancelled by it, or asked for after, when the mark is seen.
    /// </remarks>
    public CancellationToken TokenOf(Actor instance, ActorCell cell)
    {
        lock (owned)
        {
            return cell.Actor != instance || Lifecycle.IsCancelled(cell)
                ? new CancellationToken(canceled: true)
                : (stopping ??= new()).Token;
        }
    }

    /// <summary>The source behind the instance's token, if it has asked for one, for the caller to cancel.</summary>
    public CancellationTokenSource? TakeTokenSource()
    {
        lock (owned)
        {
            var source = stopping;
            stopping = null;
            return source;
        }
    }

    public void EndAll()
    {
        IPossession[] all;
        lock (owned)
        {
            all = [.. owned];
            owned.Clear();
        }

        foreach (var possession in all)
        {
            possession.End();
        }
    }
}
