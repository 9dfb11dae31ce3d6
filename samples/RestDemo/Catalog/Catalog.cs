using System.Collections.Immutable;

namespace RestDemo;

/// <summary>Adds a key to the catalog, and replies with the number of open lots.</summary>
public sealed record ListLot(string Key) : IRequest<Catalog, int>;

public sealed record UnlistLot(string Key) : IMessage<Catalog>;

public sealed record GetOpenKeys : IRequest<Catalog, ImmutableHashSet<string>>;

/// <summary>Knows which lots are open. It holds only their keys, so bids never queue up here.</summary>
public sealed class Catalog : Actor
{
    ImmutableHashSet<string> keys = [];

    protected override Behavior Receive() => new Behavior()
        .Answer((ListLot list) => (keys = keys.Add(list.Key)).Count, when: _ => keys.Count < Limits.OpenLots)
        .Answer<ListLot, int>(_ => new ActorError(AuctionError.TooManyLots, $"{Limits.OpenLots} lots are open."))
        .On((UnlistLot unlist) => keys = keys.Remove(unlist.Key))
        .Answer((GetOpenKeys _) => keys);
}
