namespace Actors;

/// <summary>
/// One request that a held handler awaits: an edge in the graph of who waits for whom. An actor's edges form an
/// immutable list, which other actors walk without locks.
/// </summary>
internal sealed class AwaitedRequest(Request request, AwaitedRequest? next)
{
    readonly int ticket = request.Ticket;

    AwaitedRequest? Next => next;

    /// <summary>The actor that has to take a turn before this wait can end. A promise needs no turn.</summary>
    ActorCell? Blocker => request is { Pledge: null, Receiver: var receiver } && IsOpen ? receiver : null;

    bool IsOpen => request.IsPendingAs(ticket);

    /// <summary>Records the wait, and fails the request if it closes a circle.</summary>
    /// <remarks>
    /// Each actor publishes its edge, fences, and only then looks at the others'. So of all the actors that close a
    /// circle at the same moment, at least the last sees it whole.
    /// </remarks>
    public static void Add(ActorCell asker, Request request)
    {
        var earlier = asker.Extras.Awaited;
        while (earlier is { IsOpen: false })
        {
            earlier = earlier.Next;
        }

        var edge = asker.Extras.Awaited = new AwaitedRequest(request, earlier);
        Interlocked.MemoryBarrier();
        if (edge.Blocker?.ExtrasIfAny?.Awaited is not null && edge.FindWayTo(asker) is { } circle)
        {
            request.Abandon(edge.ticket, Errors.Cycle([asker, .. circle]));
        }
    }

    /// <summary>The actors from this edge's blocker to the goal, if each waits for the next.</summary>
    List<ActorCell>? FindWayTo(ActorCell goal)
    {
        // Breadth first and without recursion, since a chain of waiting actors can be of any length.
        Dictionary<ActorCell, (AwaitedRequest Edge, ActorCell From)> reached = [];
        Queue<(AwaitedRequest Edge, ActorCell From)> open = new([(this, goal)]);
        while (!reached.ContainsKey(goal) && open.TryDequeue(out var step))
        {
            if (step.Edge.Blocker is { } blocker && reached.TryAdd(blocker, step))
            {
                for (var edge = blocker.ExtrasIfAny?.Awaited; edge is not null; edge = edge.Next)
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
        List<ActorCell> way = [];
        for (var at = goal; way.Count == 0 || at != goal; at = reached[at].From)
        {
            if (reached[at].Edge.Blocker != at)
            {
                return null;
            }

            way.Add(at);
        }

        way.Reverse();
        return way;
    }
}
