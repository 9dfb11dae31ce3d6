using System.Collections.Concurrent;

namespace Actors;

/// <summary>The routes to the actors of one registered or keyed type.</summary>
internal sealed class Router
{
    readonly ConcurrentDictionary<string, Route> routes = new(StringComparer.Ordinal);
    readonly int mostRoutes;
    int count;

    public Router(Network network, HostedKind kind)
    {
        (Network, Kind) = (network, kind);
        Name = kind.System.Storage?.TypeOf(kind)?.Name ?? WireTypes.NameOf(kind.Factory.ActorType);
        Id = WireTypes.IdOf(Name);
        mostRoutes = Math.Max(kind.System.Options.MaxActive, (kind as KeyedKind)?.MaxActive ?? 0);
    }

    public Network Network { get; }

    public HostedKind Kind { get; }

    public string Name { get; }

    public ulong Id { get; }

    /// <summary>From a name in the directory to its type's name and its key.</summary>
    public static string Split(string name, out string key)
    {
        var parts = name.Split('/', 2);
        key = StoredKeys.Unescape(parts[^1]);
        return Uri.UnescapeDataString(parts[0]);
    }

    public string NameOf(string key) => $"{Uri.EscapeDataString(Name)}/{StoredKeys.Escape(key)}";

    public bool IsValid(string? key) => Kind is KeyedKind ? KeyedKind.IsValid(key) : key is "";

    public ActorError? Post(string key, Envelope envelope, bool mayRunHere, Peer? from = null)
    {
        while (true)
        {
            if (!routes.TryGetValue(key, out var route) && Volatile.Read(ref count) >= mostRoutes)
            {
                return Errors.TooManyActors;
            }

            if ((route ?? RouteOf(key)).TryPost(envelope, from, mayRunHere, out var refusal))
            {
                return refusal;
            }
        }
    }

    /// <summary>Sees to it that a registered actor runs on some node, as it would on a single machine.</summary>
    public void Start()
    {
        if (Kind is RegisteredKind && !Kind.System.Shutdown.HasBegun)
        {
            RouteOf("").EnsureOwner();
        }
    }

    public Route? Find(string key) => routes.GetValueOrDefault(key);

    public bool Own(string key)
    {
        while (IsValid(key))
        {
            if (RouteOf(key).TryOwn())
            {
                return true;
            }
        }

        return false;
    }

    public bool TryRelease(string key) => Find(key)?.TryRelease() ?? true;

    public Task EvictAsync(string key) => Find(key)?.EvictAsync() ?? Task.CompletedTask;

    public void Forget(string key, Route route)
    {
        if (routes.TryRemove(new(key, route)))
        {
            Interlocked.Decrement(ref count);
        }
    }

    public void Sweep()
    {
        if (Kind is RegisteredKind)
        {
            Start();
            return;
        }

        foreach (var (_, route) in routes)
        {
            route.Sweep();
        }
    }

    Route RouteOf(string key)
    {
        Route? route;
        while (!routes.TryGetValue(key, out route))
        {
            if (routes.TryAdd(key, new(new(this, key))))
            {
                Interlocked.Increment(ref count);
            }
        }

        return route;
    }
}
