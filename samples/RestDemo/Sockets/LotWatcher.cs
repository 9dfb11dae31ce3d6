using System.Text.Json.Serialization;

namespace RestDemo;

/// <summary>What a socket's client may send: bids, and nothing else.</summary>
[JsonDerivedType(typeof(PlaceBid), "bid")]
public interface IClientMessage;

public sealed record BidRefused(string Code, string? Detail)
{
    public string Type { get; } = "error";
}

/// <summary>One client's live view of a lot.</summary>
public sealed class LotWatcher(KeyedActors<Lot> lots) : WebSocketActor
{
    LotState first = null!;

    string LotKey => Request.RouteValues["key"]!;

    protected override async ValueTask OnHandshakeAsync(WebSocketHandshake handshake)
    {
        if (await lots[LotKey].TryRequestAsync(new GetLot(), StoppingToken) is { Error: { } error })
        {
            handshake.Refuse(error);
        }
    }

    // Joining before asking misses no change. Those that the answer already shows are dropped below, so none repeats.
    protected override async ValueTask OnStartAsync()
    {
        Join(Lot.GroupOf(LotKey));
        first = await lots[LotKey].RequestAsync(new GetLot(), StoppingToken);
        Socket.SendJson(new LotChanged(first));
    }

    protected override Behavior Receive() => new Behavior()
        .On((LotChanged change) => Socket.SendJson(change), when: change => change.Lot.IsNewerThan(first))
        .On((LotChanged _) => { })
        .On(async (PlaceBid bid) =>
        {
            if (await lots[LotKey].TryRequestAsync(bid, StoppingToken) is { Error: { } error })
            {
                Socket.SendJson(new BidRefused($"{error.Code}", error.Code is AuctionError ? error.Message : null));
            }
        });
}
