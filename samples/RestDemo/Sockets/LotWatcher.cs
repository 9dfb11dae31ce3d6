using System.Net.WebSockets;
using System.Text.Json.Serialization;
using Actors.Cluster;

namespace RestDemo;

/// <summary>What a socket's client may send: bids, and nothing else.</summary>
[JsonDerivedType(typeof(PlaceBid), "bid")]
public interface IClientMessage;

public sealed record BidRefused(string Code, string? Detail)
{
    public string Type { get; } = "error";
}

/// <summary>One client's live view of a lot.</summary>
public sealed class LotWatcher(KeyedActors<Lot> lots, ActorCluster? cluster = null) : WebSocketActor
{
    LotState? shown;
    IDisposable? monitor;

    string LotKey => Request.RouteValues["key"];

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
        Show(new(await lots[LotKey].RequestAsync(new GetLot(), StoppingToken)));
        if (cluster is not null)
        {
            Consume(cluster.WatchNodesAsync(), _ => CatchUpAsync());
        }
    }

    protected override Behavior Receive() => new Behavior()
        .On((LotChanged change) => Show(change))
        .On((Down _) => CatchUpAsync(), when: down => down.Reason.Code is ExitReason.RemoteLinkUnreachable)
        .On((Down _) => { })
        .On(async (PlaceBid bid) =>
        {
            if (await lots[LotKey].TryRequestAsync(bid, StoppingToken) is { Error: { } error })
            {
                Socket.SendJson(new BidRefused($"{error.Code}", error.Code is AuctionError ? error.Message : null));
            }
        });

    /// <summary>
    /// A node may go between a write and its publication, so the lot is asked again whenever the nodes change. One
    /// that is leaving is off the list while it still has its lots, and the monitor tells if it dies with this one.
    /// </summary>
    async ValueTask CatchUpAsync()
    {
        monitor?.Dispose();
        monitor = Monitor(lots[LotKey]);
        var reply = await lots[LotKey].TryRequestAsync(new GetLot(), StoppingToken);
        if (reply.Error is null)
        {
            Show(new(reply.Value));
        }
        else
        {
            Socket.Close(WebSocketCloseStatus.EndpointUnavailable, "The lot is out of reach. Connect again.");
        }
    }

    void Show(LotChanged change)
    {
        if (shown is null || change.Lot.IsNewerThan(shown))
        {
            shown = change.Lot;
            Socket.SendJson(change);
        }
    }
}
