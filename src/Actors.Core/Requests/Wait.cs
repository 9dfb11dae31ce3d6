namespace Actors;

/// <summary>
/// What a held actor waits for, a reply or a child's end: an edge in the graph of who waits for whom. An actor's edges
/// form an immutable list, which other actors walk without locks.
/// </summary>
/// <remarks>
/// Each actor publishes its edge, fences, and only then looks at the others'. So of all the actors that close a circle
/// at the same moment, at least the last sees it whole.
/// </remarks>
internal sealed class Wait
{
    readonly Request? request;
    readonly int ticket;
    readonly ActorCell? child;
    Wait? next;

    Wait(Request request) => (this.request, ticket) = (request, request.Ticket);

    Wait(ActorCell child) => this.child = child;

    /// <summary>The actor that has to go on before this wait can end.</summary>
    ActorCell? Blocker => (child ?? request!.Answerer) is var blocker && IsOpen ? blocker : null;

    bool IsOpen => request?.IsPendingAs(ticket) ?? child!.Phase != Phase.Dead;

    /// <summary>Records the wait, and fails the request if it closes a circle.</summary>
    public static void Add(ActorCell asker, Request request) => new Wait(request).Publish(asker);

    /// <summary>
    /// Records a stopping parent's wait, and fails the requests by which the child waits for the parent.
    /// </summary>
    public static void Add(ActorCell parent, ActorCell child) => new Wait(child).Publish(parent);

    /// <summary>
    /// Looks again for circles through an asker whose request has moved to another actor. The caller fenced by moving
    /// it, so an asker that has published no edge yet will see the move when it does.
    /// </summary>
    public static void Recheck(ActorCell asker)
    {
        if (asker.ExtrasIfAny?.Awaited is not null)
        {
            asker.Signal(Signal.Of(asker, static (asker, _) =>
            {
                for (var edge = asker.Extras.Awaited; edge is not null; edge = edge.next)
                {
                    edge.BreakCircles(asker);
                }
            }));
        }
    }

    void Publish(ActorCell waiter)
    {
        next = waiter.Extras.Awaited;
        while (next is { IsOpen: false })
        {
            next = next.next;
        }

        waiter.Extras.Awaited = this;
        Interlocked.MemoryBarrier();
        BreakCircles(waiter);
    }

    void BreakCircles(ActorCell waiter)
    {
        while (Blocker?.ExtrasIfAny?.Awaited is not null && FindWayTo(waiter) is { } circle)
        {
            // Parents and children form a tree, so every circle has a request in it.
            var weakest = circle.First(step => step.Edge.request is not null).Edge;
            weakest.request!.Abandon(weakest.ticket, Errors.Cycle([.. circle.Select(step => step.From), waiter]));
        }
    }

    /// <summary>The edges from this one to the goal, if there is such a way.</summary>
    List<(Wait Edge, ActorCell From)>? FindWayTo(ActorCell goal)
    {
        // Breadth first and without recursion, since a chain of waiting actors can be of any length.
        Dictionary<ActorCell, (Wait Edge, ActorCell From)> reached = [];
        Queue<(Wait Edge, ActorCell From)> open = new([(this, goal)]);
        while (!reached.ContainsKey(goal) && open.TryDequeue(out var step))
        {
            if (step.Edge.Blocker is { } blocker && reached.TryAdd(blocker, step))
            {
                for (var edge = blocker.ExtrasIfAny?.Awaited; edge is not null; edge = edge.next)
                {
                    open.Enqueue((edge, blocker));
                }
            }
        }

        if (!reached.ContainsKey(goal))
        {
            return null;
        }

        // The edges were read at different times, so check them again, backwards. The goal is held by the caller, so
        // an actor that waits for it now is stuck for good, and so in turn is one that waits for that.
        List<(Wait Edge, ActorCell From)> way = [];
        for (var at = goal; way.Count == 0 || at != goal; at = reached[at].From)
        {
            if (reached[at].Edge.Blocker != at)
            {
                return null;
            }

            way.Add(reached[at]);
        }

        way.Reverse();
        return way;
    }
}
