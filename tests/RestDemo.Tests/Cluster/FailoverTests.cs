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

        await AfterBidsThroughEveryNodeAsync();
        await FailOverAsync("kill", cluster[1].KillAsync);
        await cluster.StartAsync(1);

        await OpenLotsAsync("frozen");
        await AfterBidsThroughEveryNodeAsync();
        await FailOverAsync("freeze", () => Task.Run(cluster[2].Freeze));
        cluster[2].Resume();
        Assert.Equal(1, await cluster[2].ExitCodeAsync()); // It finds that it was voted out.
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

    Task OpenLotsAsync(string round) => Task.WhenAll(Enumerable.Range(0, LotsPerRound).Select(async number =>
    {
        var key = await OpenAsync($"{round}-{number}", seconds: 3600);
        lock (crowd)
        {
            crowd.Attend(key);
        }
    }));

    async Task<string> OpenAsync(string key, int seconds)
    {
        using var response = await cluster[Survivor].Client.PutAsJsonAsync($"lots/{key}", new OpenLot(key, 0, seconds));
        return (await response.LotAsync(HttpStatusCode.Created)).Key;
    }

    Task AfterBidsThroughEveryNodeAsync()
    {
        var before = crowd.Acknowledged.Count;
        return UntilAsync("every node takes bids", () => Task.FromResult(
            crowd.Acknowledged.Skip(before).CountBy(bid => bid.Node).Count(node => node.Value >= 10) == DemoCluster.Size));
    }

    /// <summary>Causes a fault just before some alarms are due, and waits until every lot takes bids again.</summary>
    async Task FailOverAsync(string name, Func<Task> fault)
    {
        unattended.AddRange(await Task.WhenAll(
            Enumerable.Range(0, LotsPerRound).Select(number => OpenAsync($"due-{name}-{number}", seconds: 3))));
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
                && Enumerable.Range(0, DemoCluster.Size).All(node => crowd.Shown.GetValueOrDefault((node, key)) == stored));
        }

        await crowd.LeaveAsync();
    }

    /// <summary>No two bids have one amount, so a bid that took the place of a lost one would differ from it.</summary>
    async Task AssertNoBidIsLostAsync()
    {
        var acknowledged = crowd.Acknowledged.Select(bid => bid.Lot).ToArray();
        Assert.Distinct(acknowledged.Select(lot => (lot.Key, lot.BidCount)));
        foreach (var told in acknowledged.Concat(crowd.Published).GroupBy(lot => lot.Key))
        {
            var history = told.Distinct().OrderBy(lot => lot.BidCount).ToArray();
            Assert.Distinct(history.Select(lot => lot.BidCount));
            Assert.Equal(history, history.OrderBy(lot => lot.Price));
            Assert.Equal(history[^1], await cluster.StoredAsync(told.Key));
        }

        Output.WriteLine($"{acknowledged.Length} bids were acknowledged.");
    }
}
