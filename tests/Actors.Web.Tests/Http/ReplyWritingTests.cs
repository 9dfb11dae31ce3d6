using System.Text.Json;
using System.Text.Json.Serialization;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

/// <summary>Each reply is served twice, by an actor and by a plain route, and only the framing may differ.</summary>
public sealed partial class ReplyWritingTests
{
    static readonly Dictionary<string, object> Replies = new()
    {
        ["number"] = 42L,
        ["record"] = new Bid("Åsa <b>", 1.5m, new(null, DayOfWeek.Friday), [1, 2]),
        ["derived"] = new Circle(3),
        ["list"] = new List<int> { 1, 2 },
        ["list inside"] = new { Inner = new { Bids = Enumerable.Range(1, 2) } },
        ["async items inside"] = new { Bids = AsyncEnumerable.Range(1, 2) },
        ["object inside"] = new { Any = (object)AsyncEnumerable.Range(1, 2) },
        ["base inside"] = new { Shape = (Shape)new Circle(3) },
        ["chain"] = new Chain(1, new(2, null)),
        ["throwing"] = new Throwing("No value."),
    };

    [Theory]
    [InlineData("number", true)]
    [InlineData("record", true)]
    [InlineData("derived", true)]
    [InlineData("list", false)]
    [InlineData("list inside", false)]
    [InlineData("async items inside", false)]
    [InlineData("object inside", false)]
    [InlineData("base inside", false)]
    [InlineData("chain", false)]
    public async Task A_reply_is_sent_with_its_length_unless_it_may_hold_many_items(string name, bool hasLength)
    {
        await using var app = await StartAsync();

        await AssertServedAsync(app, name, hasLength);
    }

    [Fact]
    public async Task One_route_may_alternate_between_both_kinds_of_reply()
    {
        await using var app = await StartAsync();

        foreach (var name in new[] { "number", "list", "number", "record", "list", "record" })
        {
            await AssertServedAsync(app, name, hasLength: name != "list");
        }
    }

    [Fact]
    public async Task The_applications_json_settings_apply()
    {
        await using var app = await StartAsync(json =>
        {
            json.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseUpper;
            json.Converters.Add(new JsonStringEnumConverter());
        });

        Assert.Contains("\"DAY\":\"Friday\"", await AssertServedAsync(app, "record", hasLength: true));
    }

    [Fact]
    public async Task A_generated_json_context_needs_only_the_replys_types()
    {
        await using var app = await StartAsync(json => json.TypeInfoResolver = ReplyJson.Default);

        await AssertServedAsync(app, "record", hasLength: true);
        Assert.Contains("circle", await AssertServedAsync(app, "derived", hasLength: true));
    }

    [Fact]
    public async Task A_reply_that_cannot_be_written_is_a_logged_500_and_the_actor_lives_on()
    {
        await using var app = await StartAsync();
        await app.Client.PostAsync("/tallies/a/add/5").Is(200);

        Assert.Empty(await app.Client.GetAsync("/actor/a/throwing").Is(500));

        Assert.Contains(app.Logs, log => log.Exception?.Message == "No value.");
        Assert.Equal("5", await app.Client.GetAsync("/tallies/a").Is(200));
    }

    static Task<TestApp> StartAsync(Action<JsonSerializerOptions> json = null) => Tally.StartAsync(
        web =>
        {
            web.MapActor<Tally>("/actor/{key}").MapGet("/{name}", (string name) => new Tally.Run(_ => Replies[name]));
            web.MapGet("/plain/{name}", (string name) => Replies[name]);
        },
        builder => builder.Services.ConfigureHttpJsonOptions(options => json?.Invoke(options.SerializerOptions)));

    static async Task<string> AssertServedAsync(TestApp app, string name, bool hasLength)
    {
        using var plain = await app.Client.GetAsync($"/plain/{name}");
        using var reply = await app.Client.GetAsync($"/actor/a/{name}");

        var text = await reply.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
        Assert.Equal(await plain.Content.ReadAsStringAsync(), text);
        Assert.Equal(plain.Content.Headers.ContentType, reply.Content.Headers.ContentType);
        Assert.Equal(hasLength, reply.Headers.TransferEncodingChunked != true);
        return text;
    }

    sealed record Bid(string Bidder, decimal Amount, Placed Placed, byte[] Signature);

    sealed record Placed(DateTimeOffset? At, DayOfWeek Day);

    [JsonDerivedType(typeof(Circle), "circle")]
    abstract record Shape;

    sealed record Circle(int Radius) : Shape;

    sealed record Chain(int Id, Chain Next);

    sealed class Throwing(string reason)
    {
        public int Value => throw new InvalidOperationException(reason);
    }

    [JsonSerializable(typeof(Bid))]
    [JsonSerializable(typeof(Shape))]
    sealed partial class ReplyJson : JsonSerializerContext;
}
