using System.Text.Json.Nodes;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

public sealed class OpenApiTests
{
    [Theory]
    [InlineData("/swagger/v1/swagger.json")]
    [InlineData("/openapi/v1.json")]
    public async Task The_document_describes_replies_and_keys(string address)
    {
        await using var app = await Tally.StartAsync(
            web =>
            {
                web.UseSwagger();
                web.MapOpenApi();
                var group = web.MapActor<Tally>("/lots/{key:guid}");
                group.MapGet("/", () => Task.FromResult(new Find()));
                group.MapPut("/", (Guid key, Summary summary) => new Create());
                group.MapGet("/result", (Responder responder) => new Tally.Wait(responder)).Produces<Summary>();
                group.MapGet("/poll", (Responder responder) => new Tally.Wait(responder));
                group.MapGet("/plain", ([FromRoute(Name = "key")] Guid id) => new Summary("plain"));
                web.MapActor<Tally>("/seats/{seat:int}").MapGet("/", () => new Tally.Read());
            },
            builder => builder.Services.AddEndpointsApiExplorer().AddSwaggerGen().AddOpenApi());

        var document = JsonNode.Parse(await app.Client.GetAsync(address).Is(200));

        var paths = document["paths"];
        var find = paths["/lots/{key}"]["get"];
        var create = paths["/lots/{key}"]["put"];
        var add = paths["/tallies/{key}/add/{amount}"]["post"];
        var poll = paths["/lots/{key}/poll"]["get"];
        Assert.Equal(
            "200:Summary 400:ProblemDetails 404:ProblemDetails 503:ProblemDetails 504:ProblemDetails", Of(find));
        Assert.StartsWith("200:int64 400:ProblemDetails 503", Of(add));
        Assert.StartsWith("201:Summary 400:ProblemDetails 409: 503", Of(create));
        Assert.Equal("202: 400:ProblemDetails 503:ProblemDetails", Of(paths["/tallies/{key}/bump"]["post"]));
        Assert.StartsWith("204: 400", Of(paths["/tallies/{key}/reset"]["post"]));
        Assert.StartsWith("200: 400", Of(poll));
        Assert.StartsWith("200:Summary 400", Of(paths["/lots/{key}/result"]["get"]));
        Assert.Equal("200:Summary", Of(paths["/lots/{key}/plain"]["get"]));

        Assert.Equal("key:path:uuid", ParametersOf(find));
        Assert.Equal("key:path:uuid", ParametersOf(create));
        Assert.Equal("key:path:uuid", ParametersOf(poll));
        Assert.Equal("key:path:string amount:path:int64", ParametersOf(add));
        Assert.Equal("key:path:uuid", ParametersOf(paths["/lots/{key}/plain"]["get"]));
        Assert.Equal("seat:path:int32", ParametersOf(paths["/seats/{seat}"]["get"]));
        Assert.True((bool)find["parameters"][0]["required"]);
        Assert.Null(poll["requestBody"]);
        Assert.Equal(
            ["ProblemDetails", "Summary"], document["components"]["schemas"].AsObject().Select(s => s.Key).Order());
    }

    static string Of(JsonNode operation) => string.Join(' ', operation["responses"].AsObject()
        .Select(response => $"{response.Key}:{TypeOf(response.Value["content"]?.AsObject().First().Value["schema"])}")
        .Order(StringComparer.Ordinal));

    static string ParametersOf(JsonNode operation) => string.Join(' ', operation["parameters"].AsArray()
        .Select(parameter => $"{parameter["name"]}:{parameter["in"]}:{TypeOf(parameter["schema"])}"));

    static string TypeOf(JsonNode schema) =>
        (schema?["$ref"] ?? schema?["format"] ?? schema?["type"])?.ToString().Split('/')[^1];

    sealed record Summary(string Title);

    sealed record Find : IRequest<Tally, Summary>;

    sealed record Create : IRequest<Tally, Results<Created<Summary>, Conflict>>;
}
