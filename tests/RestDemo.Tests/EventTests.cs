using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text.Json;

namespace RestDemo.Tests;

public sealed class EventTests : IAsyncDisposable
{
    readonly DemoApp demo = new();

    public ValueTask DisposeAsync() => demo.DisposeAsync();

    [Fact]
    public async Task Followers_who_join_amid_bids_get_each_later_state_once_and_end_with_the_closed_lot()
    {
        List<LotState> states = [await demo.OpenAsync(durationSeconds: 10)];
        List<Task<Stream>> followers = [Task.FromResult(await demo.Client.GetStreamAsync("lots/vase/events"))];
        for (var amount = 101; amount <= 130; amount++)
        {
            followers.Add(demo.Client.GetStreamAsync("lots/vase/events"));
            states.Add(await (await demo.BidAsync("Ada", amount)).LotAsync());
            await (await demo.BidAsync("Grace", 1)).AssertProblemAsync(409, "BidTooLow");
        }

        var bodies = await Task.WhenAll(followers);
        demo.Clock.Advance(TimeSpan.FromSeconds(10));

        states.Add(states[^1] with { Closed = true });
        var seen = await Task.WhenAll(bodies.Select(ReadAsync)).WaitAsync(DemoApp.Patience);
        Assert.Equal(states, seen[0]);
        Assert.All(seen, lots => Assert.Equal(states.Skip(lots[0].BidCount), lots));
    }

    [Fact]
    public async Task A_closed_lot_is_the_only_item()
    {
        var lot = await demo.OpenAsync(durationSeconds: 10);
        demo.Clock.Advance(TimeSpan.FromSeconds(10));
        demo.Client.DefaultRequestHeaders.Add("Accept", "application/x-ndjson");

        Assert.Equal(lot with { Closed = true }, await demo.Client.GetFromJsonAsync<LotState>("lots/vase/events"));
    }

    [Fact]
    public async Task An_unknown_lot_is_a_404_and_leaves_no_actor()
    {
        await (await demo.Client.GetAsync("lots/none/events")).AssertProblemAsync(404, "NotFound");

        Assert.True(SpinWait.SpinUntil(() => demo.Lots.ActiveCount == 0, DemoApp.Patience));
    }

    [Fact]
    public async Task Followers_past_the_limit_are_refused()
    {
        await demo.OpenAsync();
        var lot = demo.Lots["vase"].StreamAsync(new FollowLot(), new() { Credit = 1 });
        for (var follower = 0; follower < Limits.WaitingPerLot; follower++)
        {
            Assert.True(await lot.GetAsyncEnumerator().MoveNextAsync());
        }

        await (await demo.Client.GetAsync("lots/vase/events")).AssertProblemAsync(503, "TooManyWaiting");
    }

    static Task<List<LotState>> ReadAsync(Stream body) => SseParser
        .Create(body, (_, data) => JsonSerializer.Deserialize<LotState>(data, JsonSerializerOptions.Web))
        .EnumerateAsync().Select(item => item.Data).ToListAsync().AsTask();
}
