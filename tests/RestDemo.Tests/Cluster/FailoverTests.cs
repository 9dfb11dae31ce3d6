using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;

namespace RestDemo.Tests.Cluster;

/// <summary>It runs alone, since a node that other tests starve of time would be voted out.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(FailoverTests))]
public sealed class FailoverTests : IAsyncLifetime
{
    const int Survivor = 0;

    /// <summary>Lots are placed at random, and this many all but ensures that every node gets some.</summary>
    const int LotsPerRound = 10;

    static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    readonly DemoCluster cluster = new();
    readonly List<string> unattended = [];
    readonly Crowd crowd;

    public FailoverTests() => crowd = new(cluster);

    static ITestOutputHelper Output => TestContext.Current.TestOutputHelper;

    [Fact]
    public async Task No_acknowledged_bid_is_lost_while_nodes_are_killed_frozen_and_restarted()
    {
        await cluster.StartAsync();
        await OpenLotsAsync("killed");
        var bidding = crowd.KeepBiddingAsync();

        var unpublished = await StoreUnpublishedBidsAsync();
        await AfterBidsThroughEveryNodeAsync();
        await FailOverAsync("kill", cluster[1].KillAsync);
        await AssertWatchersCatchUpAsync(unpublished);
        await cluster.StartAsync(1);

        await OpenLotsAsync("frozen");
        await AfterBidsThroughEveryNodeAsync();
        await FailOverAsync("freeze", () => Task.Run(cluster[2].Freeze));
        var resumed = Stopwatch.StartNew();
        cluster[2].Resume();
        Assert.Equal(1, await cluster[2].ExitCodeAsync());
        Output.WriteLine($"The node that was voted out ended {resumed.Elapsed.TotalSeconds:F1} s after it resumed.");
        await cluster.StartAsync(2);

        await OpenLotsAsync("stopped");
        await AfterBidsThroughEveryNodeAsync();
        await FailOverAsync("stop", async () => Assert.Equal(0, await cluster[1].StopAsync()));
        await cluster.StartAsync(1);

        await AfterBidsThroughEveryNodeAsync();
        crowd.StopBidding();
        await bidding.WaitAsync(Patience);

        await AssertWatchersShowWhatIsStoredAsync();
        await AssertNoBidIsLostAsync();
        foreach (var key in unattended)
        {
            await UntilAsync($"its alarm closes {key}", async () => (await cluster.StoredAsync(key)).Closed);
        }
    }

    public ValueTask InitializeAsync() => default;

    public ValueTask DisposeAsync()
    {
        if (TestContext.Current.TestState?.Result is TestResult.Failed)
        {
            Output.WriteLine(cluster.Logs);
        }

        crowd.Dispose();
        return cluster.DisposeAsync();
    }

    static async Task UntilAsync(string what, Func<Task<bool>> holds)
    {
        var waited = Stopwatch.StartNew();
        using var poll = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
        while (!await holds())
        {
            Assert.True(waited.Elapsed < Patience, $"Waited in vain until {what}.");
            await poll.WaitForNextTickAsync();
        }
    }

    async Task OpenLotsAsync(string name) => Array.ForEach(await OpenAsync(name, seconds: 3600), crowd.Attend);

    Task<string[]> OpenAsync(string name, int seconds) => Task.WhenAll(Enumerable.Range(0, LotsPerRound).Select(
        async number =>
        {
            var open = new OpenLot(name, 0, seconds);
            using var response = await cluster[Survivor].Client.PutAsJsonAsync($"lots/{name}-{number}", open);
            return (await response.LotAsync(HttpStatusCode.Created)).Key;
        }));

    async Task<string[]> StoreUnpublishedBidsAsync()
    {
        var keys = await OpenAsync("unpublished", seconds: 3600);
        foreach (var key in keys)
        {
            crowd.Watch(Survivor, key);
            await UntilAsync($"{key} is shown", () => Task.FromResult(crowd.Shown.ContainsKey((Survivor, key))));
            await cluster.StoreAsync(crowd.Shown[(Survivor, key)] with { Price = 1, Leader = "Ada", BidCount = 1 });
        }

        return keys;
    }

    /// <summary>The lots of the lost node start again from the store, with a bid that was never published.</summary>
    Task AssertWatchersCatchUpAsync(string[] keys) => Task.WhenAll(keys.Select(key => UntilAsync(
        $"the watcher of {key} catches up",
        async () =>
        {
            using var response = await cluster[Survivor].Client.GetAsync($"lots/{key}");
            return response.IsSuccessStatusCode && await response.LotAsync() == crowd.Shown[(Survivor, key)];
        })));

    Task AfterBidsThroughEveryNodeAsync()
    {
        var before = crowd.Acknowledged.Count;
        var counts = crowd.Acknowledged.Skip(before).CountBy(bid => bid.Node);
        return UntilAsync(
            "every node takes bids", () => Task.FromResult(counts.Count(node => node.Value >= 10) == DemoCluster.Size));
    }

    /// <summary>Causes a fault just before some alarms are due, and waits until every lot takes bids again.</summary>
    async Task FailOverAsync(string name, Func<Task> fault)
    {
        unattended.AddRange(await OpenAsync($"due-{name}", seconds: 3));
        var outage = Stopwatch.StartNew();
        await fault();
        await Task.WhenAll(
            crowd.Keys.Select(key => UntilAsync($"{key} takes a bid", () => crowd.TryBidAsync(Survivor, key))));
        Output.WriteLine($"Every lot took a bid {outage.Elapsed.TotalSeconds:F1} s after the {name}.");
    }

    async Task AssertWatchersShowWhatIsStoredAsync()
    {
        foreach (var key in crowd.Keys)
        {
            await UntilAsync($"all watchers show the final price of {key}", async () =>
                await cluster.StoredAsync(key) is var stored
                && crowd.Shown.Count(shown => shown.Value == stored) == DemoCluster.Size);
        }

        await crowd.LeaveAsync();
    }

    /// <summary>No two bids have one amount, so a bid that took the place of a lost one would differ from it.</summary>
    async Task AssertNoBidIsLostAsync()
    {
        var acknowledged = crowd.Acknowledged.Select(bid => bid.Lot).ToArray();
        Assert.Distinct(acknowledged.Select(lot => (lot.Key, lot.BidCount)));
        var told = acknowledged.Concat(crowd.Published).ToLookup(lot => lot.Key);
        foreach (var key in crowd.Keys)
        {
            var history = told[key].Distinct().OrderBy(lot => lot.BidCount).ToArray();
            Assert.Distinct(history.Select(lot => lot.BidCount));
            Assert.Equal(history, history.OrderBy(lot => lot.Price));
            Assert.Equal(history[^1], await cluster.StoredAsync(key));
        }

        Output.WriteLine($"{acknowledged.Length} bids were acknowledged.");
    }
}
