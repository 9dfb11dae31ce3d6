using System.Net.Http.Json;
using System.Text.Json;
using Actors.Storage;

namespace RestDemo.Tests;

public sealed class DurabilityTests : IAsyncDisposable
{
    readonly Database database = new();
    DemoApp demo;

    public DurabilityTests() => demo = new(database);

    public async ValueTask DisposeAsync()
    {
        await demo.DisposeAsync();
        database.Dispose();
    }

    [Fact]
    public async Task A_restart_keeps_lots_their_bids_and_the_catalog()
    {
        var urn = await demo.OpenAsync("urn", durationSeconds: 300);
        await demo.OpenAsync();
        var vase = await (await demo.BidAsync("Ada", 120.5m)).LotAsync();

        await RestartAsync(downSeconds: 60);

        Assert.Equal([urn, vase], await demo.CatalogAsync());
        await (await demo.BidAsync("Grace", 120.5m)).AssertProblemAsync(409, "BidTooLow");
        await (await PutAsync("vase")).AssertProblemAsync(409, "AlreadyOpen");
    }

    [Fact]
    public async Task A_lot_that_came_due_while_the_process_was_down_closes_unasked()
    {
        var closed = await demo.OpenAsync() with { Closed = true };

        await RestartAsync(downSeconds: 600);

        var write = await demo.Store.AttemptAsync(write => write.State is { WakeAt: null } && write.Id.Name == "lot");
        Assert.Equal(closed, JsonSerializer.Deserialize<LotState>(write.State.Json.Span));
        Assert.Empty(await demo.ListedKeysAsync());
    }

    [Fact]
    public async Task A_bid_after_the_close_is_refused_although_the_alarm_is_late()
    {
        demo.Store.HidesAlarms = true;
        var lot = await demo.OpenAsync();

        demo.Clock.Advance(TimeSpan.FromSeconds(600));

        await (await demo.BidAsync("Ada", 120)).AssertProblemAsync(409, "Closed");
        Assert.Equal(lot with { Closed = true }, await demo.LotAsync());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task An_opening_that_is_cut_short_leaves_nothing_behind(int writes)
    {
        demo.Store.WritesLeft = writes;
        Assert.Equal(503, (int)(await PutAsync("vase")).StatusCode);

        await RestartAsync(downSeconds: 10);

        await demo.Store.AttemptAsync(write => write is { Id.Key: "vase", State: null });
        Assert.Empty(await demo.ListedKeysAsync());
        await demo.OpenAsync();
    }

    [Fact]
    public async Task A_close_that_is_cut_short_still_takes_the_key_out_of_the_catalog()
    {
        await demo.OpenAsync();
        demo.Store.WritesLeft = 1;
        demo.Clock.Advance(TimeSpan.FromSeconds(600));
        await demo.Store.AttemptAsync(write => write.Id.Name == "catalog" && write.State.Json.Span is [_, _]);

        await RestartAsync(downSeconds: 0);

        await demo.Store.AttemptAsync(write => write.Id.Name == "catalog");
        Assert.Empty(await demo.ListedKeysAsync());
    }

    [Fact]
    public async Task The_catalog_holds_its_limit_of_the_longest_keys_and_refuses_one_more()
    {
        var keys = Enumerable.Range(1, Limits.OpenLots - 1).Select(i => $"{i}".PadRight(Limits.KeyLength, 'é'));
        StoredState nearlyFull = new(1, 1, JsonSerializer.SerializeToUtf8Bytes(keys), null);
        await demo.Store.WriteAsync([new(new("catalog", ""), 0, nearlyFull)], default);
        await RestartAsync(downSeconds: 0);

        await demo.OpenAsync(new('é', Limits.KeyLength));

        await (await PutAsync("extra")).AssertProblemAsync(503, "TooManyLots");
        Assert.Equal(Limits.OpenLots, (await demo.ListedKeysAsync()).Count);
    }

    [Fact]
    public async Task Unknown_keys_write_nothing()
    {
        foreach (var path in new[] { "lots/a", "lots/a/result", "lots/a/events", "lots/a/bids" })
        {
            var response = path is "lots/a/bids" ? demo.BidAsync("Ada", 1, "a") : demo.Client.GetAsync(path);
            await (await response).AssertProblemAsync(404, "NotFound");
        }

        await (await PutAsync("a", title: "")).AssertProblemAsync(400, "InvalidField");

        Assert.False(demo.Store.Attempts.TryRead(out _));
    }

    [Fact]
    public async Task A_socket_hears_of_bids_and_the_close_across_passivations()
    {
        await demo.OpenAsync(durationSeconds: 3600);
        using var watcher = await demo.ConnectAsync();
        await watcher.LotAsync();

        PassivateAllBut(0);
        var led = await (await demo.BidAsync("Ada", 120)).LotAsync();
        Assert.Equal(led, await watcher.LotAsync());
        PassivateAllBut(0);
        demo.Clock.Advance(TimeSpan.FromSeconds(3600));

        Assert.Equal(led with { Closed = true }, await watcher.LotAsync());
    }

    [Fact]
    public async Task Long_polls_and_event_streams_outlast_the_idle_timeout()
    {
        var polled = await demo.OpenAsync("polled", durationSeconds: 3600);
        var followed = await demo.OpenAsync("followed", durationSeconds: 3600);
        await demo.OpenAsync("idle", durationSeconds: 3600);
        var result = demo.Client.GetFromJsonAsync<LotState>("lots/polled/result");
        await demo.ArrivalAsync("/lots/polled/result");
        await using var events = demo.Lots["followed"].StreamAsync(new FollowLot()).GetAsyncEnumerator();
        Assert.True(await events.MoveNextAsync());

        PassivateAllBut(2);
        demo.Clock.Advance(TimeSpan.FromSeconds(3600));

        Assert.Equal(polled with { Closed = true }, await result);
        Assert.True(await events.MoveNextAsync().AsTask().WaitAsync(DemoApp.Patience));
        Assert.Equal(followed with { Closed = true }, events.Current);
    }

    Task<HttpResponseMessage> PutAsync(string key, string title = "Vase") =>
        demo.Client.PutAsJsonAsync($"lots/{key}", new OpenLot(title, 100, 600));

    // An actor may still be finishing its turn when its reply arrives, so one sweep is not always enough.
    void PassivateAllBut(int lots)
    {
        for (var sweeps = 0; sweeps < 10 && demo.Lots.ActiveCount != lots; sweeps++)
        {
            demo.Clock.Advance(TimeSpan.FromSeconds(150));
            SpinWait.SpinUntil(() => demo.Lots.ActiveCount == lots, TimeSpan.FromSeconds(2));
        }

        Assert.Equal(lots, demo.Lots.ActiveCount);
    }

    async Task RestartAsync(int downSeconds)
    {
        var now = demo.Clock.GetUtcNow().AddSeconds(downSeconds);
        await demo.DisposeAsync();
        demo = new(database, now);
    }
}
