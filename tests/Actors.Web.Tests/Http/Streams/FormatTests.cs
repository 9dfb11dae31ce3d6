using System.Net.ServerSentEvents;
using System.Text.Json;
using System.Text.Json.Nodes;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using static Actors.Web.Tests.Http.Streams.Spring;

namespace Actors.Web.Tests.Http.Streams;

public sealed class FormatTests
{
    [Theory]
    [InlineData(null, Events)]
    [InlineData("*/*", Events)]
    [InlineData("garbled", Events)]
    [InlineData("TEXT/Event-Stream; charset=utf-8", Events)]
    [InlineData(Lines, Lines)]
    [InlineData("application/*", Lines)]
    [InlineData("*/*, application/x-ndjson", Lines)]
    [InlineData("text/event-stream;q=0.5, application/x-ndjson;q=0.6", Lines)]
    [InlineData("text/event-stream;q=0, */*", Lines)]
    public async Task Accept_chooses_the_format(string? accept, string format)
    {
        await using var app = await StartAsync(Of(1, 2));

        using var response = await app.AskAsync(accept);

        Assert.Equal(format, response.Content.Headers.ContentType.MediaType);
        Assert.True(response.Headers.CacheControl.NoStore);
        Assert.Equal(["Accept"], response.Headers.Vary);
        Assert.Equal(
            format == Events ? "data: 1\n\ndata: 2\n\nid: end\n\n" : "1\n2\n",
            await response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_request_that_can_get_no_items_starts_no_source()
    {
        var started = 0;
        await using var app = await StartAsync(Count(0, _ => Task.FromResult(started++)));

        Assert.Contains(Lines, await app.AskAsync("application/json").IsProblem(406, RequestError.NotAcceptable));
        await app.AskAsync("*/*;q=0").IsProblem(406, RequestError.NotAcceptable);
        await app.Client.SendAsync(new(HttpMethod.Head, "/")).Is(200);
        await app.Client.SendAsync(new(HttpMethod.Get, "/") { Headers = { { "Last-Event-ID", "end" } } }).Is(204);

        Assert.Empty(await app.AskAsync(Lines).Is(200));
        Assert.Equal(1, started);
    }

    [Fact]
    public async Task Text_with_line_breaks_stays_one_item()
    {
        string[] texts = ["a\nb", "\n\nevent: problem\ndata: x\n\nid: end\n\n", "", " é😀 ", ": c", "d\r\ne\rf"];
        await using var app = await StartAsync(Of(texts));

        var events = SseParser.Create((await app.AskAsync(Events).OpenAsync()).BaseStream).EnumerateAsync();
        var lines = (await app.AskAsync(Lines).Is(200)).Split('\n')[..^1];

        Assert.Equal(
            texts.Select(text => ("message", text.ReplaceLineEndings("\n"))),
            await events.Select(item => (item.EventType, item.Data)).ToListAsync());
        Assert.Equal(texts, lines.Select(line => JsonSerializer.Deserialize<string>(line)));
    }

    [Theory]
    [InlineData(Events)]
    [InlineData(Lines)]
    public async Task Items_follow_the_JSON_settings_but_keep_to_one_line(string format)
    {
        await using var app = await StartAsync(
            Of(new Drop("a\nb"), null, new Splash("c", 2)),
            builder => builder.Services.ConfigureHttpJsonOptions(json =>
            {
                json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseUpper;
                json.SerializerOptions.WriteIndented = true;
                json.SerializerOptions.IndentSize = 0;
                json.SerializerOptions.NewLine = "\n";
            }));

        using var body = await app.AskAsync(format).OpenAsync();

        await body.ReadsAsync(StreamClient.Item(format, """{ "TEXT": "a\nb" }"""));
        await body.ReadsAsync(StreamClient.Item(format, "null"));
        await body.ReadsAsync(StreamClient.Item(format, """{ "SIZE": 2, "TEXT": "c" }"""));
    }

    [Theory]
    [InlineData("/swagger/v1/swagger.json")]
    [InlineData("/openapi/v1.json")]
    public async Task OpenAPI_shows_the_item_type_in_both_formats(string address)
    {
        await using var app = await StartAsync(
            Of(new Drop("a")),
            builder => builder.Services.AddEndpointsApiExplorer().AddSwaggerGen().AddOpenApi(),
            web =>
            {
                web.UseSwagger();
                web.MapOpenApi();
            });

        var document = JsonNode.Parse(await app.Client.GetAsync(address).Is(200));

        var responses = document["paths"]["/"]["get"]["responses"].AsObject();
        var content = responses["200"]["content"].AsObject();
        Assert.Equal(["200", "400", "406", "503", "504"], responses.Select(response => response.Key).Order());
        Assert.Equal([Lines, Events], content.Select(format => format.Key).Order());
        Assert.All(content, format => Assert.EndsWith("/Drop", (string)format.Value["schema"]["$ref"]));
    }

    [Fact]
    public async Task A_stream_request_may_be_returned_as_an_object()
    {
        await using var app = await StartAsync(Of(0), map: web => web.MapActor<Spring>("/")
            .MapGet("/{known}", object (bool known) => known ? new Pour<int>(Of(7)) : Results.NotFound()));

        Assert.Equal("7\n", await app.AskAsync(Lines, "/true").Is(200));
        await app.AskAsync(Lines, "/false").Is(404);
    }

    sealed record Splash(string Text, int Size) : Drop(Text);
}
