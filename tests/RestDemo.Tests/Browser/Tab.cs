using System.Collections.Concurrent;
using PuppeteerSharp;

namespace RestDemo.Tests.Browser;

/// <summary>A tab on the auction house, worked with the keyboard, which a shifting layout cannot mislead.</summary>
sealed class Tab(IPage page, Uri site) : IAsyncDisposable
{
    readonly ConcurrentQueue<string> errors = [];
    readonly ConcurrentQueue<string> requests = [];

    public IPage Page => page;

    public static async Task<Tab> OpenAsync(IBrowser browser, Uri link)
    {
        var tab = new Tab(await browser.NewPageAsync(), link);
        tab.Listen();
        await tab.Page.GoToAsync(link.AbsoluteUri);
        return tab;
    }

    public async Task OpenLotAsync(string title, string startingPrice, string? key = null)
    {
        await FillAsync("title", title);
        if (key is not null)
        {
            await FillAsync("key", key);
        }

        await FillAsync("startingPrice", startingPrice);
        await FillAsync("durationSeconds", "600");
        await PressAsync("#open-form button");
    }

    public async Task BidAsync(string bidder, string amount)
    {
        await FillAsync("bidder", bidder);
        await FillAsync("amount", amount);
        await PressAsync("#bid-form .primary");
    }

    public async Task PressAsync(string selector)
    {
        await page.BringToFrontAsync();
        var element = await page.WaitForSelectorAsync(selector, new() { Visible = true });
        await element.PressAsync("Enter");
    }

    /// <summary>Waits until the element is visible with exactly this text.</summary>
    public async Task SeesAsync(string selector, string text)
    {
        await page.BringToFrontAsync();
        try
        {
            await page.WaitForFunctionAsync(
                "(s, text) => [...document.querySelectorAll(s)]"
                + ".some(e => e.checkVisibility() && e.textContent === text)",
                selector,
                text);
        }
        catch (WaitTaskTimeoutException)
        {
            var shown = await page.EvaluateExpressionAsync<string>("document.body.innerText");
            Assert.Fail($"'{selector}' never showed '{text}'. Errors: [{string.Join(", ", errors)}]. Page:\n{shown}");
        }
    }

    public Task<string[]> VisibleTextsAsync(string selector) => page.EvaluateFunctionAsync<string[]>(
        "s => [...document.querySelectorAll(s)].filter(e => e.checkVisibility()).map(e => e.textContent)", selector);

    /// <summary>An error is an uncaught exception or an error in the console, such as a failed request.</summary>
    public void AssertNoErrorsOrOtherOrigins()
    {
        Assert.Empty(errors);
        Assert.Equal([site.Authority], requests.Select(url => new Uri(url).Authority).Distinct());
    }

    public ValueTask DisposeAsync() => page.DisposeAsync();

    async Task FillAsync(string name, string text)
    {
        await page.BringToFrontAsync();
        var input = await page.WaitForSelectorAsync($"[name={name}]", new() { Visible = true });
        await input.EvaluateFunctionAsync("input => { input.focus(); input.select(); }");
        await page.Keyboard.SendCharacterAsync(text);
    }

    void Listen()
    {
        page.PageError += (_, e) => errors.Enqueue(e.Message);
        page.Console += (_, e) =>
        {
            if (e.Message.Type == ConsoleType.Error)
            {
                errors.Enqueue(e.Message.Text);
            }
        };
        page.Request += (_, e) => requests.Enqueue(e.Request.Url);
        page.Client.MessageReceived += (_, e) =>
        {
            if (e.MessageID == "Network.webSocketCreated")
            {
                requests.Enqueue(e.MessageData.GetProperty("url").GetString()!);
            }
        };
    }
}
