using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace RestDemo.Tests;

public sealed class RouteTests : IAsyncDisposable
{
    readonly DemoApp demo = new();

    public ValueTask DisposeAsync() => demo.DisposeAsync();

    [Theory]
    [InlineData("vase", "vase")]
    [InlineData("é #?", "%C3%A9%20%23%3F")]
    public async Task An_opened_lot_is_at_its_location_and_in_the_catalog(string key, string escaped)
    {
        var expected = new LotState(key, "Vase", 9.5m, null, 0, demo.Clock.GetUtcNow().AddSeconds(60), false);

        var response = await demo.Client.PutAsJsonAsync(
            $"lots/{escaped}", new { title = "Vase", startingPrice = 9.5, durationSeconds = 60 });

        Assert.Equal(expected, await response.LotAsync(HttpStatusCode.Created));
        Assert.Equal([expected], await demo.CatalogAsync());
        Assert.Equal($"/lots/{escaped}", response.Headers.Location.OriginalString);
        Assert.Equal(expected, await demo.LotAsync(escaped));
    }

    [Fact]
    public async Task A_lot_has_exactly_the_documented_fields()
    {
        await demo.OpenAsync();

        var lot = await demo.Client.GetFromJsonAsync<JsonElement>("lots/vase");

        Assert.Equal(
            ["key", "title", "price", "leader", "bidCount", "closesAt", "closed"],
            lot.EnumerateObject().Select(field => field.Name));
    }

    [Fact]
    public async Task A_key_opens_only_once()
    {
        var lot = await demo.OpenAsync();

        var again = await demo.Client.PutAsJsonAsync("lots/vase", new OpenLot("Urn", 1, 1));

        await again.AssertProblemAsync(409, "AlreadyOpen");
        Assert.Equal(lot, await demo.LotAsync());
    }

    [Fact]
    public async Task A_bid_must_exceed_the_price_and_come_before_the_close()
    {
        var lot = await demo.OpenAsync(durationSeconds: 60);
        var led = lot with { Price = 100.01m, Leader = "Ada", BidCount = 1 };

        await (await demo.BidAsync("Grace", 100)).AssertProblemAsync(409, "BidTooLow", naming: "100");
        demo.Clock.Advance(TimeSpan.FromSeconds(59));
        Assert.Equal(led, await (await demo.BidAsync("Ada", 100.01m)).LotAsync());
        demo.Clock.Advance(TimeSpan.FromSeconds(1));
        await (await demo.BidAsync("Grace", 500)).AssertProblemAsync(409, "Closed");

        Assert.Equal(led with { Closed = true }, await demo.LotAsync());
    }

    [Fact]
    public async Task Of_rival_bids_at_most_one_wins_each_price_and_none_is_lost()
    {
        await demo.OpenAsync();

        var responses = await Task.WhenAll(Enumerable.Range(0, 200).Select(i => demo.BidAsync($"{i}", 101 + (i / 4))));

        var byOutcome = responses.ToLookup(response => response.IsSuccessStatusCode);
        await Task.WhenAll(byOutcome[false].Select(response => response.AssertProblemAsync(409, "BidTooLow")));
        var won = (await Task.WhenAll(byOutcome[true].Select(response => response.LotAsync())))
            .OrderBy(lot => lot.BidCount)
            .ToList();
        Assert.Equal(Enumerable.Range(1, won.Count), won.Select(lot => lot.BidCount));
        Assert.All(won.Zip(won.Skip(1)), pair => Assert.True(pair.First.Price < pair.Second.Price));
        Assert.Equal(150, won[^1].Price);
        Assert.Equal(won[^1], await demo.LotAsync());
    }

    [Fact]
    public async Task Unknown_keys_are_not_found_and_leave_no_actors()
    {
        await demo.OpenAsync();
        var before = demo.Actors.ActorCount;

        for (var i = 0; i < 20; i++)
        {
            await (await demo.Client.GetAsync($"lots/get{i}")).AssertProblemAsync(404, "NotFound");
            await (await demo.Client.GetAsync($"lots/poll{i}/result")).AssertProblemAsync(404, "NotFound");
            await (await demo.BidAsync("Ada", 1, $"bid{i}")).AssertProblemAsync(404, "NotFound");
            await (await demo.BidAsync("Ada", -1, $"bad{i}")).AssertProblemAsync(400, "InvalidField");
            var refusal = await Assert.ThrowsAsync<HttpRequestException>(() => demo.ConnectAsync($"lots/live{i}/live"));
            Assert.Equal(HttpStatusCode.NotFound, refusal.StatusCode);
        }

        // An actor stops just after its reply, and nothing outside it hears when.
        SpinWait.SpinUntil(() => demo.Actors.ActorCount == before, DemoApp.Patience);
        Assert.Equal(before, demo.Actors.ActorCount);
    }

    [Fact]
    public async Task The_result_waits_past_the_request_timeout_until_the_lot_closes()
    {
        await demo.OpenAsync(durationSeconds: 3600);
        var result = demo.Client.GetAsync("lots/vase/result");
        await demo.ArrivalAsync("/lots/vase/result");

        demo.Clock.Advance(TimeSpan.FromSeconds(3599));
        var closed = await (await demo.BidAsync("Ada", 120)).LotAsync() with { Closed = true };
        demo.Clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal(closed, await (await result).LotAsync());
        Assert.Equal(closed, await demo.Client.GetFromJsonAsync<LotState>("lots/vase/result"));
    }

    [Fact]
    public async Task The_catalog_lists_open_lots_with_the_next_to_close_first()
    {
        var late = await demo.OpenAsync("a", durationSeconds: 300);
        await demo.OpenAsync("b", durationSeconds: 100);
        await demo.OpenAsync("c", durationSeconds: 200);
        var soon = await (await demo.BidAsync("Ada", 120, "c")).LotAsync();

        demo.Clock.Advance(TimeSpan.FromSeconds(100));

        Assert.Equal([soon, late], await demo.CatalogAsync());
    }

    [Theory]
    [InlineData("/", "js/main.js")]
    [InlineData("/swagger", "swagger-ui")]
    [InlineData("/swagger/v1/swagger.json", "/lots/{key}/bids")]
    [InlineData("/healthz", "Healthy")]
    public async Task The_page_the_API_description_and_health_are_served(string path, string content) =>
        Assert.Contains(content, await demo.Client.GetStringAsync(path));
}
