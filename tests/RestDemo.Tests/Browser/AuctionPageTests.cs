using System.Net.Http.Json;
using PuppeteerSharp;

namespace RestDemo.Tests.Browser;

public sealed class AuctionPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    const string Markup = "<img src=x onerror=alert(1)><i>&amp;";

    readonly IBrowser browser = chromium.Require();

    [Fact]
    public async Task Two_tabs_see_each_bid_and_only_the_bidder_sees_a_refusal()
    {
        await using var demo = await DemoProcess.StartAsync();
        await using var seller = await Tab.OpenAsync(browser, demo.Address);
        await seller.OpenLotAsync("Brass telescope", "100");
        await seller.SeesAsync("#lot-link", "brass-telescope");
        var link = await seller.Page.EvaluateExpressionAsync<string>("document.querySelector('#lot-link').href");
        await using var buyer = await Tab.OpenAsync(browser, new(link));

        await buyer.BidAsync("Ada", "1250.5");
        foreach (var tab in new[] { seller, buyer })
        {
            await tab.SeesAsync("#price", "$1,250.50");
            await tab.SeesAsync("#leader", "Ada");
            await tab.SeesAsync("#catalog .price", "$1,250.50");
        }

        await seller.BidAsync("Grace", "1200");
        await seller.SeesAsync("#bid-notice", "Your bid was refused: it must be higher than the current price.");
        await seller.PressAsync("#raises button");
        await seller.PressAsync("#bid-form .primary");
        foreach (var tab in new[] { seller, buyer })
        {
            await tab.SeesAsync("#price", "$1,300");
            Assert.Equal(["Grace", "Ada"], await tab.VisibleTextsAsync("#bids bdi"));
            Assert.Empty(await tab.VisibleTextsAsync(".notice:not(:empty)"));
            tab.AssertNoErrorsOrOtherOrigins();
        }
    }

    [Fact]
    public async Task Markup_in_a_title_a_key_and_a_bidder_stays_text()
    {
        const string key = "<i>é #?&+\"";
        await using var demo = await DemoProcess.StartAsync();
        await using var seller = await Tab.OpenAsync(browser, demo.Address);
        await using var buyer = await Tab.OpenAsync(browser, demo.Address);

        await seller.OpenLotAsync(Markup, "10", key);
        await seller.SeesAsync("#connection", "Live");
        await buyer.PressAsync("#catalog a");
        await buyer.BidAsync(Markup, "11");

        foreach (var tab in new[] { seller, buyer })
        {
            await tab.SeesAsync("#leader", Markup);
            await tab.SeesAsync("#bids bdi", Markup);
            await tab.SeesAsync("#lot-title", Markup);
            await tab.SeesAsync("#catalog .title", Markup);
            await tab.SeesAsync("#lot-link", key);
            Assert.Empty(await tab.Page.QuerySelectorAllAsync("main img, main i"));
            tab.AssertNoErrorsOrOtherOrigins();
        }
    }

    [Fact]
    public async Task A_lot_closes_in_both_tabs_when_the_server_says_so()
    {
        await using var demo = new DemoApp();
        var link = await OpenVaseAsync(demo.Client, durationSeconds: 2);
        await using var watcher = await Tab.OpenAsync(browser, link);
        await using var buyer = await Tab.OpenAsync(browser, link);

        await buyer.SeesAsync("#countdown", "0:00");
        await buyer.BidAsync("Ada", "150");
        await watcher.SeesAsync("#standing", "is in the lead");
        demo.Clock.Advance(TimeSpan.FromSeconds(2));

        foreach (var tab in new[] { watcher, buyer })
        {
            await tab.SeesAsync("#connection", "Closed");
            await tab.SeesAsync("#catalog-empty", "No lots are open. Open one below.");
            Assert.Equal(
                ["Sold for", "$150", "Ada", "won this lot"],
                await tab.VisibleTextsAsync("#price-label, #price, #leader, #standing"));
            Assert.Empty(await tab.VisibleTextsAsync("#bid-form button"));
            tab.AssertNoErrorsOrOtherOrigins();
        }

        // Stands for a bid that was on its way as the lot closed.
        await buyer.Page.EvaluateExpressionAsync(
            "{ const form = document.forms['bid-form']; form.amount.value = 200; form.requestSubmit(); }");
        await buyer.SeesAsync("#bid-notice", "Your bid was refused: this lot has closed.");
    }

    [Fact]
    public async Task The_countdown_follows_the_clock()
    {
        await using var demo = await DemoProcess.StartAsync();
        await using var tab = await Tab.OpenAsync(browser, await OpenVaseAsync(demo.Client));
        var lot = await demo.Client.GetFromJsonAsync<LotState>("lots/vase");

        foreach (var (secondsLeft, shown) in new[] { (3675, "1:01:15"), (75, "1:15"), (-5, "0:00") })
        {
            var now = lot.ClosesAt.AddSeconds(-secondsLeft).ToUnixTimeMilliseconds();
            await tab.Page.EvaluateExpressionAsync($"Date.now = () => {now}");
            await tab.SeesAsync("#countdown", shown);
            await tab.SeesAsync("#catalog time", shown);
        }
    }

    [Fact]
    public async Task Problems_are_shown_in_words_and_the_form_keeps_what_was_typed()
    {
        await using var demo = await DemoProcess.StartAsync();
        await OpenVaseAsync(demo.Client);
        await using var tab = await Tab.OpenAsync(browser, new(demo.Address, "#lot=nothing"));
        await tab.SeesAsync("#stage-notice", "There is no lot at this link.");

        await tab.OpenLotAsync("Vase", "5");
        await tab.SeesAsync("#open-notice", "Another lot has this key. Choose a different one.");
        await tab.OpenLotAsync("Urn", "5", key: "..");
        await tab.SeesAsync("#open-notice", "A key cannot be \"..\".");
        await tab.OpenLotAsync("Urn", "2000000000", key: "urn");
        await tab.SeesAsync("#open-notice", Limits.Check(new OpenLot("Urn", 2_000_000_000, 600))?.Message);

        Assert.Equal(
            "Urn", await tab.Page.EvaluateExpressionAsync<string>("document.querySelector('[name=title]').value"));
    }

    [Fact]
    public async Task A_tab_that_loses_its_connection_says_so_and_then_catches_up()
    {
        await using var demo = await DemoProcess.StartAsync();
        await OpenVaseAsync(demo.Client);
        await using var tab = await Tab.OpenAsync(browser, demo.Address);
        await tab.Page.EvaluateExpressionAsync(
            "WebSocket = class extends WebSocket { constructor(url) { window.socket = super(url); } }");
        await tab.PressAsync("#catalog a");
        await tab.SeesAsync("#connection", "Live");

        // Going offline fails new requests, but leaves open sockets alone.
        await tab.Page.SetOfflineModeAsync(true);
        await tab.Page.EvaluateExpressionAsync("socket.close()");
        await tab.SeesAsync("#connection", "Reconnecting…");
        await tab.BidAsync("Ada", "500");
        await tab.SeesAsync("#bid-notice", "Your bid was not sent: there is no connection.");
        (await demo.Client.PostAsJsonAsync("lots/vase/bids", new PlaceBid("Grace", 120))).EnsureSuccessStatusCode();
        await tab.Page.SetOfflineModeAsync(false);

        await tab.SeesAsync("#connection", "Live");
        Assert.Equal(["$120", "Grace"], await tab.VisibleTextsAsync("#price, #leader"));
    }

    [Fact]
    public async Task The_longest_title_and_name_fit_a_phone()
    {
        var (title, bidder) = (new string('W', Limits.TitleLength), new string('W', Limits.BidderLength));
        await using var demo = await DemoProcess.StartAsync();
        await using var tab = await Tab.OpenAsync(browser, demo.Address);
        await tab.Page.SetViewportAsync(new() { Width = 320, Height = 640 });

        await tab.OpenLotAsync(title, "1");
        await tab.BidAsync(bidder, $"{Limits.Amount}");
        await tab.SeesAsync("#leader", bidder);
        await tab.SeesAsync("#catalog .title", title);

        Assert.Empty(await tab.Page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('html, .card, #catalog')]"
            + ".filter(e => e.scrollWidth > e.clientWidth).map(e => e.id)"));
    }

    /// <summary>Opens a lot through the API, and returns the link to its page.</summary>
    static async Task<Uri> OpenVaseAsync(HttpClient client, int durationSeconds = 600)
    {
        (await client.PutAsJsonAsync("lots/vase", new OpenLot("Vase", 100, durationSeconds))).EnsureSuccessStatusCode();
        return new(client.BaseAddress, "#lot=vase");
    }
}
