using System.Collections.Concurrent;
using Actors.Extensibility;

namespace Actors.Tests;

/// <summary>
/// Nodes in one process, and the directory that they share. Each new name goes to <see cref="Home"/>.
/// </summary>
public sealed class MemoryCluster
{
    readonly ConcurrentDictionary<string, MemoryNode> nodes = [];
    readonly Dictionary<string, MemoryNode> owners = [];
    readonly Lock directory = new();
    Task moving = Task.CompletedTask;

    /// <summary>Where new names go. If that node is lost, they go to the first of the others.</summary>
    public string Home { get; set; } = "b";

    /// <summary>Set to make every search of the directory fail.</summary>
    public Exception? Outage { get; set; }

    public MemoryNode this[string name] => nodes.GetOrAdd(name, _ => new(this, name));

    IEnumerable<MemoryNode> Members => nodes.Values.Where(node => node.IsMember).OrderBy(node => node.LocalNode);

    public string[] NamesOn(string node)
    {
        lock (directory)
        {
            return [.. owners.Where(owned => owned.Value.LocalNode == node).Select(owned => owned.Key)];
        }
    }

    public void Join(string name, ActorSystem system)
    {
        this[name].Network = new(system);
        foreach (var member in Members)
        {
            member.Network.NodeUp(name);
            this[name].Network.NodeUp(member.LocalNode);
        }
    }

    /// <summary>Cuts a node off for good, and tells the others.</summary>
    public void Lose(string name)
    {
        this[name].IsLost = true;
        foreach (var member in Members)
        {
            member.Network.NodeDown(name);
        }

        this[name].Resume();
    }

    /// <summary>
    /// Takes a node's names from it, and tells no other node. Searches wait until its actors have stopped.
    /// </summary>
    public Task EvictAsync(string node)
    {
        lock (directory)
        {
            var names = NamesOn(node);
            Array.ForEach(names, name => owners.Remove(name));
            return moving = Task.Run(() => Task.WhenAll(names.Select(this[node].Network.EvictAsync)));
        }
    }

    internal async Task<string> LocateAsync(MemoryNode asker, string name)
    {
        while (true)
        {
            await moving;
            lock (directory)
            {
                if (Outage is not null || asker.IsLost)
                {
                    throw Outage ?? new IOException("The node is cut off.");
                }

                if (moving.IsCompleted)
                {
                    var owner = owners.GetValueOrDefault(name) is { IsMember: true } known ? known
                        : this[Home].IsMember ? this[Home]
                        : Members.First();
                    return owner.Network.Own(name)
                        ? (owners[name] = owner).LocalNode
                        : throw new InvalidOperationException($"{owner.LocalNode} cannot own {name}.");
                }
            }
        }
    }

    internal void Release(MemoryNode owner, string name)
    {
        lock (directory)
        {
            if (owners.GetValueOrDefault(name) == owner && owner.Network.TryRelease(name))
            {
                owners.Remove(name);
            }
        }
    }
}
