using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Actors.Web.Tests.Http;

public sealed class KeyTests
{
    const string Id = "0f8fad5b-d9cb-469f-a165-70867728950e";

    [Theory]
    [InlineData("/{key}", "/007", "007")]
    [InlineData("/{key}", "/Z%C3%BC%20x", "Zü x")]
    [InlineData("/{key:int}", "/007", "7")]
    [InlineData("/{key:int}", "/-0", "0")]
    [InlineData("/{key:long}", "/+09000000000", "9000000000")]
    [InlineData("/{key:min(1)}", "/01", "1")]
    [InlineData("/{key:guid}", "/0F8FAD5BD9CB469FA16570867728950E", Id)]
    [InlineData("/{key:guid}", "/" + Id, Id)]
    [InlineData("/{id}", "/a", "a")]
    [InlineData("/{tenant}/{key}", "/t/a", "a")]
    [InlineData("/files/{*key}", "/files/a/b", "a/b")]
    public async Task The_key_is_the_canonical_value_of_its_placeholder(string prefix, string path, string key)
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>(prefix).MapGet("", () => new Tally.Run(tally => TypedResults.Text(tally.Key))));

        Assert.Equal(key, await app.Client.GetAsync(path).Is(200));
    }

    [Fact]
    public async Task The_key_may_be_in_an_outer_group_or_in_the_route()
    {
        await using var app = await Tally.StartAsync(web =>
        {
            web.MapGroup("/outer/{key}").MapActor<Tally>("/tally").MapGet("/", () => new Tally.WhoAreYou());
            web.MapActor<Tally>("/inner").MapGet("/{key}", () => new Tally.WhoAreYou());
        });

        Assert.Equal("\"a\"", await app.Client.GetAsync("/outer/a/tally").Is(200));
        Assert.Equal("\"b\"", await app.Client.GetAsync("/inner/b").Is(200));
    }

    [Fact]
    public async Task Keys_that_differ_in_case_are_different_actors()
    {
        await using var app = await Tally.StartAsync();

        await app.Client.PostAsync("/tallies/a/add/1").Is(200);

        Assert.Equal("0", await app.Client.GetAsync("/tallies/A").Is(200));
    }

    [Theory]
    [InlineData("a%2Fb")]
    [InlineData("a%2fb")]
    [InlineData("a%252Fb")]
    public async Task A_key_with_an_encoded_slash_is_refused(string key)
    {
        await using var app = await Tally.StartAsync();

        Assert.Contains("%2F", await app.Client.GetAsync($"/tallies/{key}").IsProblem(400, SystemError.InvalidKey));
        Assert.Equal(0, app.ActiveTallies);
    }

    [Fact]
    public async Task A_key_has_1_to_512_characters()
    {
        await using var app = await Tally.StartAsync(web => web
            .MapActor<Tally>("/by-query", key: context => context.Request.Query["key"])
            .MapGet("/", () => new Tally.Read()));

        Assert.Contains("no key", await app.Client.GetAsync("/by-query").IsProblem(400, SystemError.InvalidKey));
        foreach (var path in new[] { "/by-query?key=", "/tallies/" + new string('k', 513) })
        {
            Assert.Contains("1 to 512", await app.Client.GetAsync(path).IsProblem(400, SystemError.InvalidKey));
        }

        Assert.Equal(0, app.ActiveTallies);
        await app.Client.GetAsync("/tallies/" + new string('k', 512)).Is(200);
        await app.Client.GetAsync("/by-query?key=k").Is(200);
    }
}
