using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Net.WebSockets;

namespace RestDemo.Tests;

public sealed class CrashTests
{
    const int Crashes = 20;
    const int Bidders = 8;
    static readonly OpenLot Vase = new("Vase", 0, 3600);

    /// <summary>Each state of the lot that any client was told of, by its number of bids.</summary>
    readonly ConcurrentDictionary<int, LotState> told = [];
    readonly ConcurrentBag<string> opened = [];
    int lastNumber;
    volatile bool killed;

    [Fact]
    public async Task No_bid_or_lot_that_a_client_was_told_of_is_lost_when_the_process_is_killed()
    {
        using var database = new Database();
        var random = new Random(20);
        for (var crash = 0; crash <= Crashes; crash++)
        {
            await using var demo = await DemoProcess.StartAsync(database.Argument);
            if (crash == 0)
            {
                Note(await OpenAsync(demo, "vase"));
            }

            await AssertNothingIsLostAsync(demo);
            if (crash < Crashes)
            {
                await KillAmidBidsAsync(demo, random.Next(1, 30), TimeSpan.FromMilliseconds(random.Next(50)));
            }
        }

        Assert.True(told.Count > Crashes && opened.Count > 1, $"Only {told.Count} bids and {opened.Count} lots.");
    }

    async Task AssertNothingIsLostAsync(DemoProcess demo)
    {
        var catalog = await demo.Client.GetFromJsonAsync<LotState[]>("catalog");
        Assert.Empty(opened.Except(catalog.Select(lot => lot.Key)));

        var (stored, newest) = (catalog.Single(lot => lot.Key == "vase"), told[told.Keys.Max()]);
        Assert.True(stored.BidCount >= newest.BidCount && stored.Price >= newest.Price, $"{newest} became {stored}.");
        Note(stored);
    }

    async Task KillAmidBidsAsync(DemoProcess demo, int afterBids, TimeSpan delay)
    {
        killed = false;
        using var watcher = await DemoSocket.ConnectAsync(new(demo.Address, "lots/vase/live"));
        var goal = (await watcher.LotAsync()).BidCount + afterBids;
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task[] clients =
        [
            .. Enumerable.Range(0, Bidders).Select(bidder => UntilKilledAsync(() => BidAsync(demo, $"{bidder}"))),
            UntilKilledAsync(() => OpenAsync(demo, $"{Interlocked.Increment(ref lastNumber)}")),
            UntilKilledAsync(async () =>
            {
                if (Note(await watcher.LotAsync()).BidCount == goal)
                {
                    reached.SetResult();
                }
            }),
        ];

        await await Task.WhenAny([reached.Task, .. clients]).WaitAsync(DemoApp.Patience);
        await Task.Delay(delay); // Parts the kill from the end of a write.
        killed = true;
        await demo.KillAsync();
        await Task.WhenAll(clients).WaitAsync(DemoApp.Patience);
    }

    async Task<LotState> OpenAsync(DemoProcess demo, string key)
    {
        var lot = await (await demo.Client.PutAsJsonAsync($"lots/{key}", Vase)).LotAsync(HttpStatusCode.Created);
        opened.Add(key);
        return lot;
    }

    async Task BidAsync(DemoProcess demo, string bidder)
    {
        var bid = new PlaceBid(bidder, Interlocked.Increment(ref lastNumber));
        using var response = await demo.Client.PostAsJsonAsync("lots/vase/bids", bid);
        if (response.StatusCode != HttpStatusCode.Conflict)
        {
            Note(await response.LotAsync());
        }
    }

    /// <summary>No two bids have one amount, so a bid that took the place of a lost one would differ from it.</summary>
    LotState Note(LotState lot)
    {
        Assert.Equal(told.GetOrAdd(lot.BidCount, lot), lot);
        return lot;
    }

    async Task UntilKilledAsync(Func<Task> step)
    {
        try
        {
            while (true)
            {
                await step();
            }
        }
        catch (Exception lost) when (killed && lost is HttpRequestException or WebSocketException or SocketException)
        {
            // The connection ended with the process.
        }
    }
}
