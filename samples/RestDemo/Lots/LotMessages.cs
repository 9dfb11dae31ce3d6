namespace RestDemo;

public sealed record OpenLot(string Title, decimal StartingPrice, double DurationSeconds) : IRequest<Lot, LotState>;

public sealed record GetLot : IRequest<Lot, LotState>;

public sealed record PlaceBid(string Bidder, decimal Amount) : IRequest<Lot, LotState>, IClientMessage;

public sealed record FollowLot : IStreamRequest<Lot, LotState>;

public sealed record AwaitResult(Responder Responder) : IMessage<Lot>;

/// <summary>Published to the lot's group after each change, and written to sockets as it is.</summary>
public sealed record LotChanged(LotState Lot)
{
    public string Type { get; } = "lot";
}
