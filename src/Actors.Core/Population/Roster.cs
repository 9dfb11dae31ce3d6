namespace Actors;

/// <summary>
/// The living children of an actor, or of the system. A cell knows its index, so a member costs one slot.
/// </summary>
internal sealed class Roster
{
    readonly List<ActorCell> cells = [];
    bool closed;

    public int Count => cells.Count;

    public bool TryAdd(ActorCell cell)
    {
        lock (cells)
        {
            if (!closed)
            {
                cell.RosterIndex = cells.Count;
                cells.Add(cell);
            }

            return !closed;
        }
    }

    public void Remove(ActorCell cell)
    {
        lock (cells)
        {
            var last = cells[cell.RosterIndex] = cells[^1];
            last.RosterIndex = cell.RosterIndex;
            cells.RemoveAt(cells.Count - 1);
            if (cells.Capacity > 1024 && cells.Count < cells.Capacity / 4)
            {
                cells.Capacity /= 2;
            }
        }
    }

    public ActorCell[] Snapshot(bool close = false)
    {
        lock (cells)
        {
            closed |= close;
            return [.. cells];
        }
    }
}
