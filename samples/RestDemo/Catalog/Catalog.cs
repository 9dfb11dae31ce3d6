using System.Collections.Immutable;

namespace RestDemo;

/// <summary>Adds a key to the catalog, and replies with the number of open lots.</summary>
public sealed record ListLot(string Key) : IRequest<Catalog, int>;

/// <summary>Takes a key out of the catalog if it is there, and replies with the number of open lots.</summary>
public sealed record UnlistLot(string Key) : IRequest<Catalog, int>;

public sealed record GetOpenKeys : IRequest<Catalog, ImmutableHashSet<string>>;

/// <summary>Knows which lots are open. It holds only their keys, so bids never queue up here.</summary>
[DurableState("catalog")]
public sealed class Catalog : DurableActor<ImmutableHashSet<string>>
{
    protected override ImmutableHashSet<string> InitialState => [];

    protected override Behavior Receive() => new Behavior()
        .Answer((ListLot list) => Keep(State.Add(list.Key)), when: _ => State.Count < Limits.OpenLots)
        .Answer<ListLot, int>(_ => new ActorError(AuctionError.TooManyLots, $"{Limits.OpenLots} lots are open."))
        .Answer((UnlistLot unlist) => Keep(State.Remove(unlist.Key)))
        .Answer((GetOpenKeys _) => State);

    // Each assignment is a write, so a message that changes nothing makes none.
    int Keep(ImmutableHashSet<string> keys) => (keys == State ? keys : State = keys).Count;
}
