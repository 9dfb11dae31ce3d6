using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>
/// The open requests between two nodes, by number. Safe on any thread. Each is added and removed within microseconds,
/// where a concurrent dictionary would allocate for it.
/// </summary>
internal sealed class Ledger<T>
{
    readonly Lock gate = new();
    readonly Dictionary<long, T> entries = [];

    public void Set(long id, T entry)
    {
        lock (gate)
        {
            entries[id] = entry;
        }
    }

    public bool TryGet(long id, [MaybeNullWhen(false)] out T entry)
    {
        lock (gate)
        {
            return entries.TryGetValue(id, out entry);
        }
    }

    public T? Find(long id) => TryGet(id, out var entry) ? entry : default;

    public bool Remove(long id)
    {
        lock (gate)
        {
            return entries.Remove(id);
        }
    }

    /// <summary>Gives back the room that a burst has left behind.</summary>
    public void Trim()
    {
        lock (gate)
        {
            entries.TrimExcess(2 * entries.Count);
        }
    }

    public KeyValuePair<long, T>[] Snapshot()
    {
        lock (gate)
        {
            return [.. entries];
        }
    }
}
