using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Text.Json;

namespace RestDemo.Tests.Cluster;

/// <summary>Bids and watches through every node of a cluster, and remembers what it was told.</summary>
sealed class Crowd(DemoCluster cluster) : IDisposable
{
    static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(25);

    readonly PeriodicTimer bidding = new(Pace);
    readonly CancellationTokenSource leaving = new();
    readonly List<Task> watchers = [];
    int lastAmount;

    public ImmutableList<string> Keys { get; private set; } = [];

    /// <summary>The reply to each bid that succeeded.</summary>
    public ConcurrentQueue<(int Node, LotState Lot)> Acknowledged { get; } = [];

    /// <summary>Every state that a watcher was sent.</summary>
    public ConcurrentQueue<LotState> Published { get; } = [];

    /// <summary>What each watcher shows now.</summary>
    public ConcurrentDictionary<(int Node, string Key), LotState> Shown { get; } = [];

    public void Attend(string key)
    {
        Keys = Keys.Add(key);
        watchers.AddRange(Enumerable.Range(0, DemoCluster.Size).Select(node => WatchAsync(node, key)));
    }

    /// <summary>Follows a lot without bidding for it.</summary>
    public void Watch(int node, string key) => watchers.Add(WatchAsync(node, key));

    /// <summary>Waits for no reply, so that bids pile up at a frozen node and run as it resumes.</summary>
    public async Task KeepBiddingAsync()
    {
        var (random, bids) = (new Random(7), new List<Task>());
        while (await bidding.WaitForNextTickAsync())
        {
            bids.Add(TryBidAsync(random.Next(DemoCluster.Size), Keys[random.Next(Keys.Count)]));
        }

        await Task.WhenAll(bids);
    }

    public void StopBidding() => bidding.Dispose();

    public async Task<bool> TryBidAsync(int node, string key)
    {
        var bid = new PlaceBid($"node {node}", Interlocked.Increment(ref lastAmount));
        try
        {
            using var response = await cluster[node].Client.PostAsJsonAsync($"lots/{key}/bids", bid, leaving.Token);
            if (response.StatusCode is HttpStatusCode.Conflict or HttpStatusCode.ServiceUnavailable
                or HttpStatusCode.GatewayTimeout)
            {
                return false;
            }

            var lot = await response.LotAsync();
            Assert.Equal((key, bid.Bidder, bid.Amount), (lot.Key, lot.Leader, lot.Price));
            Acknowledged.Enqueue((node, lot));
            return true;
        }
        catch (Exception lost) when (IsLostConnection(lost))
        {
            return false;
        }
    }

    public Task LeaveAsync()
    {
        Dispose();
        return Task.WhenAll(watchers);
    }

    public void Dispose()
    {
        StopBidding();
        leaving.Cancel();
    }

    static bool IsLostConnection(Exception exception) =>
        exception is HttpRequestException or WebSocketException or SocketException or OperationCanceledException;

    /// <summary>Like the page, it connects again when its socket ends, and never asks otherwise.</summary>
    async Task WatchAsync(int node, string key)
    {
        using var retry = new PeriodicTimer(TimeSpan.FromSeconds(1));
        do
        {
            try
            {
                using var socket = await DemoSocket.ConnectAsync(new(cluster[node].Address, $"lots/{key}/live"));
                while (await socket.ReceiveAsync(Timeout.InfiniteTimeSpan).WaitAsync(leaving.Token)
                    is (WebSocketMessageType.Text, var json))
                {
                    var lot = JsonSerializer.Deserialize<LotChanged>(json, JsonSerializerOptions.Web).Lot;
                    Published.Enqueue(Shown[(node, key)] = lot);
                }
            }
            catch (Exception lost) when (IsLostConnection(lost))
            {
                // Its node is down, or cannot reach the lot yet.
            }
        }
        while (!leaving.IsCancellationRequested && await retry.WaitForNextTickAsync());
    }
}
