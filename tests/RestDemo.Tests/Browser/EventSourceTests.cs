using PuppeteerSharp;

namespace RestDemo.Tests.Browser;

public sealed class EventSourceTests(Chromium chromium) : IClassFixture<Chromium>
{
    const string Follow = """
        window.seen = [];
        window.source = new EventSource('/lots/vase/events');
        source.onmessage = event => {
            const lot = JSON.parse(event.data);
            seen.push(`${lot.price} ${lot.leader} ${lot.closed}`);
        };
        source.addEventListener('problem', event => seen.push(JSON.parse(event.data).code));
        """;

    readonly IBrowser browser = chromium.Require();

    [Fact]
    public async Task An_EventSource_gets_the_lot_and_each_change_and_stops_by_itself_after_the_close()
    {
        await using var demo = new DemoApp();
        await demo.OpenAsync(durationSeconds: 600);
        await using var page = await FollowAsync(demo);

        await (await demo.BidAsync("Ada\n\ndata: x", 120)).LotAsync();
        await page.WaitForExpressionAsync("seen.length === 2");
        demo.Clock.Advance(TimeSpan.FromSeconds(15));
        await (await demo.BidAsync("Grace", 130)).LotAsync();
        demo.Clock.Advance(TimeSpan.FromSeconds(585));

        await page.WaitForExpressionAsync("source.readyState === EventSource.CLOSED");
        Assert.Equal(
            ["100 null false", "120 Ada\n\ndata: x false", "130 Grace false", "130 Grace true"],
            await page.EvaluateExpressionAsync<string[]>("seen"));
    }

    [Fact]
    public async Task An_EventSource_hears_why_a_stream_broke_off()
    {
        await using var demo = new DemoApp();
        await demo.OpenAsync();
        await using var page = await FollowAsync(demo);

        demo.Lots["vase"].Stop();

        await page.WaitForExpressionAsync("seen.length === 2");
        Assert.Equal(["100 null false", "StreamAborted"], await page.EvaluateExpressionAsync<string[]>("seen"));
    }

    async Task<IPage> FollowAsync(DemoApp demo)
    {
        var page = await browser.NewPageAsync();
        await page.GoToAsync(new Uri(demo.Client.BaseAddress, "healthz").AbsoluteUri);
        await page.EvaluateExpressionAsync(Follow);
        await page.WaitForExpressionAsync("seen.length === 1");
        return page;
    }
}
