using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;

namespace Actors.Web.Sockets;

/// <summary>Counts open sockets at all times, so that a listener which comes late still sees them all.</summary>
internal sealed class SocketMetrics
{
    readonly ConcurrentDictionary<(string Protocol, Type Actor), StrongBox<int>> open = [];

    public SocketMetrics(IMeterFactory meters) => meters.Create("Actors").CreateObservableUpDownCounter(
        "actors.sockets.open",
        () => open.Select(entry => new Measurement<long>(
            Volatile.Read(ref entry.Value.Value),
            new TagList { { "actor.type", entry.Key.Actor.Name }, { "network.protocol.name", entry.Key.Protocol } })),
        "{socket}",
        "WebSocket and TCP connections, accepted or outgoing.");

    public void Add(string protocol, Type actor, int change) =>
        Interlocked.Add(ref open.GetOrAdd((protocol, actor), static _ => new()).Value, change);
}
