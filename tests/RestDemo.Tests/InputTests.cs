using System.Net;
using System.Text;

namespace RestDemo.Tests;

public sealed class InputTests : IAsyncDisposable
{
    const string Json = "application/json";
    const string Bid = """{"bidder":"Zoë","amount":120}""";

    readonly DemoApp demo = new();

    public ValueTask DisposeAsync() => demo.DisposeAsync();

    [Theory]
    [InlineData("""{"title":""", "MalformedJson", "line 1")]
    [InlineData("""{"title":"Urn","durationSeconds":60}""", "InvalidField", "startingPrice")]
    [InlineData("""{"title":7,"startingPrice":1,"durationSeconds":60}""", "InvalidField", "title")]
    [InlineData("""{"title":" ","startingPrice":1,"durationSeconds":60}""", "InvalidField", "title")]
    [InlineData("""{"title":"Urn","startingPrice":-1,"durationSeconds":60}""", "InvalidField", "startingPrice")]
    [InlineData("""{"title":"Urn","startingPrice":1,"durationSeconds":0}""", "InvalidField", "durationSeconds")]
    [InlineData("""{"title":"Urn","startingPrice":1,"durationSeconds":1e999}""", "InvalidField", "durationSeconds")]
    public async Task A_bad_lot_is_refused_with_its_cause_and_does_not_open(string body, string code, string cause)
    {
        await (await demo.Client.PutAsync("lots/urn", Body(body))).AssertProblemAsync(400, code, cause);

        Assert.Empty(await demo.CatalogAsync());
        await (await demo.Client.GetAsync("lots/urn")).AssertProblemAsync(404, "NotFound");
    }

    [Theory]
    [InlineData("", "InvalidParameter", "body")]
    [InlineData("null", "InvalidParameter", "body")]
    [InlineData("""{"bidder":"Ada","amount":120""", "MalformedJson", "line 1")]
    [InlineData("""{"bidder":"Ada"}""", "InvalidField", "amount")]
    [InlineData("""{"bidder":null,"amount":120}""", "InvalidField", "bidder")]
    [InlineData("""{"bidder":"Ada","amount":"120"}""", "InvalidField", "amount")]
    [InlineData("""{"bidder":"Ada","amount":-1}""", "InvalidField", "amount")]
    [InlineData("""{"bidder":"Ada","amount":120.001}""", "InvalidField", "amount")]
    [InlineData("""{"bidder":"Ada","amount":1000000001}""", "InvalidField", "amount")]
    [InlineData("""{"bidder":"Ada","amount":120,"amount":130}""", "InvalidField", "amount")]
    public Task A_bad_bid_is_refused_with_its_cause(string body, string code, string cause) =>
        AssertBidChangesNothingAsync(Body(body), 400, code, cause);

    [Theory]
    [InlineData("text/plain", "text/plain")]
    [InlineData("application/x-www-form-urlencoded", "x-www-form-urlencoded")]
    [InlineData("application/json; charset=klingon", "klingon")]
    [InlineData(null, "no Content-Type")]
    public Task A_wrong_content_type_is_named(string? type, string cause) =>
        AssertBidChangesNothingAsync(Body(Bid, type), 415, "UnsupportedMediaType", cause);

    [Fact]
    public Task Text_in_an_undeclared_charset_is_refused_and_the_encoding_is_blamed() =>
        AssertBidChangesNothingAsync(Body(Bid, Json, Encoding.Latin1), 400, "InvalidField", "not valid UTF-8");

    [Fact]
    public Task A_body_over_the_limit_is_refused() => AssertBidChangesNothingAsync(
        Body(Bid.PadRight(Limits.BodyBytes)), 413, "BodyTooLarge", $"{Limits.BodyBytes}");

    [Theory]
    [InlineData("utf-8", true, Json)]
    [InlineData("utf-16", true, Json)]
    [InlineData("utf-16BE", true, Json)]
    [InlineData("utf-8", false, "Application/JSON; Charset=\"UTF-8\"")]
    [InlineData("utf-16", false, "application/json; charset=utf-16")]
    [InlineData("iso-8859-1", false, "application/json; charset=iso-8859-1")]
    public async Task A_byte_order_mark_a_charset_and_letter_case_change_nothing(string name, bool mark, string type)
    {
        var encoding = Encoding.GetEncoding(name);
        var start = mark ? "\uFEFF" : "";
        var open = Body(start + """{"TITLE":"Café","StartingPrice":100,"durationseconds":60}""", type, encoding);
        var bid = Body(start + """{"Bidder":"Zoë","AMOUNT":120}""", type, encoding);

        await (await demo.Client.PutAsync("lots/cup", open)).LotAsync(HttpStatusCode.Created);
        var lot = await (await demo.Client.PostAsync("lots/cup/bids", bid)).LotAsync();

        Assert.Equal(new("cup", "Café", 120, "Zoë", 1, demo.Clock.GetUtcNow().AddSeconds(60), false), lot);
    }

    static ByteArrayContent Body(string text, string? type = Json, Encoding? encoding = null)
    {
        var body = new ByteArrayContent((encoding ?? Encoding.UTF8).GetBytes(text));
        if (type is not null)
        {
            body.Headers.Add("Content-Type", type);
        }

        return body;
    }

    async Task AssertBidChangesNothingAsync(HttpContent bid, int status, string code, string cause)
    {
        var lot = await demo.OpenAsync();

        await (await demo.Client.PostAsync("lots/vase/bids", bid)).AssertProblemAsync(status, code, cause);

        Assert.Equal(lot, await demo.LotAsync());
    }
}
