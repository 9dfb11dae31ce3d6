using System.IO.Compression;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Serialization;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

public sealed class StrictRequestTests
{
    const string Clean = """{"bidder":"Zoë","amount":5}""";

    static readonly string[] Environments = ["Production", "Development"];

    [Theory]
    [InlineData("""{"bidder":"a",""", RequestError.MalformedJson, "not valid JSON at line 1")]
    [InlineData(Clean + " x", RequestError.MalformedJson, "not valid JSON at line 1")]
    [InlineData("{}", RequestError.InvalidField, "The body is missing 'bidder', 'amount'.")]
    [InlineData("""{"bidder":null,"amount":5}""", RequestError.InvalidField, "'bidder' must not be null")]
    [InlineData("""{"bidder":"a","amount":null}""", RequestError.InvalidField, "'amount' has a value of the wrong")]
    [InlineData("""{"bidder":"a","amount":"5"}""", RequestError.InvalidField, "'amount' has a value of the wrong")]
    [InlineData("""{"bidder":"a","amount":1e99}""", RequestError.InvalidField, "'amount' has a value of the wrong")]
    [InlineData("""{"bidder":1,"amount":5}""", RequestError.InvalidField, "'bidder' has a value of the wrong")]
    [InlineData("""{"bidder":"a","amount":1,"amount":2}""", RequestError.InvalidField, "'amount' is repeated")]
    [InlineData("""{"bidder":"a","amount":1,"card":{}}""", RequestError.InvalidField, "gives its type")]
    [InlineData("""{"bidder":"a","amount":1,"card":{"$type":"visa"}}""", RequestError.InvalidField, "missing 'number'")]
    [InlineData("[]", RequestError.InvalidField, "The body has a value of the wrong type")]
    [InlineData("null", RequestError.InvalidParameter, "needs a JSON body")]
    [InlineData("", RequestError.InvalidParameter, "needs a JSON body")]
    public async Task A_bad_body_is_a_problem_that_names_the_cause(string body, RequestError code, string cause)
    {
        foreach (var environment in Environments)
        {
            await using var app = await StartAsync(environment);

            Assert.Contains(cause, await Post(app, "/a/bids", body).IsProblem(400, code));
            Assert.Contains(cause, await Post(app, "/plain", body).IsProblem(400, code));
            Assert.Equal(0, app.ActiveTallies);
            Assert.Empty(app.Logs);
        }
    }

    [Theory]
    [InlineData("Production")]
    [InlineData("Development")]
    public async Task A_bad_route_or_query_value_is_named(string environment)
    {
        await using var app = await StartAsync(environment);

        const RequestError Code = RequestError.InvalidParameter;
        Assert.Contains("amount", await app.Client.PostAsync("/tallies/a/add/many").IsProblem(400, Code));
        Assert.Contains("page", await app.Client.GetAsync("/a/history?page=last").IsProblem(400, Code));
        Assert.Contains("page", await app.Client.GetAsync("/a/history").IsProblem(400, Code));
    }

    [Theory]
    [InlineData("text/plain", "'text/plain'")]
    [InlineData("application/x-www-form-urlencoded", "application/json")]
    [InlineData(null, "no Content-Type")]
    [InlineData("application/json; charset=klingon", "'klingon'")]
    [InlineData("application/json; charset=utf-7", "'utf-7'")]
    public async Task A_wrong_content_type_or_unknown_charset_is_415(string? type, string cause)
    {
        foreach (var environment in Environments)
        {
            await using var app = await StartAsync(environment);

            var response = Post(app, "/a/bids", Encoding.UTF8.GetBytes(Clean), type);

            Assert.Contains(cause, await response.IsProblem(415, RequestError.UnsupportedMediaType));
        }
    }

    [Theory]
    [InlineData("Production", false, "/a/bids")]
    [InlineData("Production", true, "/a/bids")]
    [InlineData("Development", false, "/a/bids")]
    [InlineData("Development", true, "/a/bids")]
    [InlineData("Production", true, "/tallies/a/wait")]
    public async Task A_body_over_the_servers_limit_is_413(string environment, bool chunked, string path)
    {
        await using var app = await StartAsync(environment);
        app.Client.DefaultRequestHeaders.TransferEncodingChunked = chunked;

        var response = Post(app, path, Clean + new string(' ', 10_000));

        Assert.Contains("8000 bytes", await response.IsProblem(413, RequestError.BodyTooLarge));
    }

    [Theory]
    [InlineData("utf-8", true, "application/json")]
    [InlineData("utf-8", false, "Application/JSON; Charset=\"UTF-8\"")]
    [InlineData("utf-8", true, "application/vnd.bid+json; charset=utf-8")]
    [InlineData("utf-16", false, "application/json; charset=utf-16")]
    [InlineData("utf-16", true, "application/json; charset=\"utf-16\"")]
    [InlineData("utf-16", true, "application/json")]
    [InlineData("utf-16be", true, "application/json; charset=utf-16")]
    [InlineData("utf-16be", false, "application/json; charset=utf-16be")]
    [InlineData("utf-32", true, "application/json")]
    [InlineData("latin1", false, "application/json; charset=iso-8859-1")]
    [InlineData("latin1", false, "application/json; charset=windows-1252")]
    public async Task A_charset_or_byte_order_mark_changes_nothing(string charset, bool mark, string type)
    {
        await using var app = await StartAsync();
        var encoding = Encoding.GetEncoding(charset);
        byte[] body = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)];

        Assert.Equal("Zoë 5", await Post(app, "/a/bids", body, type).Is(200));
    }

    [Fact]
    public async Task Bytes_that_are_not_in_their_charset_are_refused()
    {
        await using var app = await StartAsync();
        var latin = Encoding.Latin1.GetBytes(Clean);

        Assert.Contains("bidder", await Post(app, "/a/bids", latin, "application/json").Is(400));
        await Post(app, "/a/bids", latin, "application/json; charset=us-ascii")
            .IsProblem(400, RequestError.MalformedJson);
    }

    [Theory]
    [InlineData("/a/bids")]
    [InlineData("/tallies/a/wait")]
    public async Task A_badly_framed_body_is_the_clients_fault(string path)
    {
        await using var app = await StartAsync();
        using var client = new TcpClient(app.Address.Host, app.Address.Port);
        using var reader = new StreamReader(client.GetStream());

        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            $"POST {path} HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n" +
            "Transfer-Encoding: chunked\r\n\r\nnot a size\r\n"));

        var response = await reader.ReadToEndAsync().WaitAsync(TestApp.Deadline);
        Assert.StartsWith("HTTP/1.1 400", response);
        Assert.Contains("badly framed", response);
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task A_compressed_body_is_bound_as_a_plain_one()
    {
        await using var app = await StartAsync();
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Clean));
        }

        using var content = new ByteArrayContent(packed.ToArray());
        content.Headers.ContentType = new("application/json");
        content.Headers.ContentEncoding.Add("gzip");

        Assert.Equal("Zoë 5", await app.Client.PostAsync("/a/bids", content).Is(200));
    }

    [Fact]
    public async Task The_letter_case_of_names_changes_nothing()
    {
        await using var app = await StartAsync();

        Assert.Equal("Zoë 5", await Post(app, "/a/bids", """{"BIDDER":"Zoë","Amount":5}""").Is(200));
    }

    [Fact]
    public async Task A_handler_that_reads_the_body_itself_gets_it_untouched()
    {
        await using var app = await StartAsync();

        var response = Post(app, "/tallies/a/wait", [0xFF, 0xFE, 1], "application/json; charset=klingon");
        var responder = await app.NextParkedAsync();
        responder.Respond(Results.Text("mine", statusCode: 415));

        Assert.Equal([0xFF, 0xFE, 1], responder.Request.Body.ToArray());
        Assert.Equal("mine", await response.Is(415));
    }

    [Fact]
    public async Task Unknown_paths_and_methods_keep_their_statuses()
    {
        await using var app = await StartAsync();

        await app.Client.GetAsync("/no/such/path").Is(404);
        await app.Client.GetAsync("/a/bids").Is(405);
    }

    [Fact]
    public async Task A_controller_refuses_a_missing_field_too()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapControllers(),
            builder => builder.Services.AddControllers().Services.AddActors().AddWeb(web => web.UseStrictRequests()));

        Assert.Contains("amount", await Post(app, "/amounts", "{}").Is(400));
        Assert.Equal("5", await Post(app, "/amounts", """{"amount":5}""").Is(200));
    }

    [Fact]
    public async Task Without_the_call_binding_is_the_frameworks()
    {
        await using var app = await Tally.StartAsync(web => web.MapPost("/plain", (Bid bid) => bid.Amount));

        Assert.Equal("0", await Post(app, "/plain", "{}").Is(200));
        Assert.Empty(await Post(app, "/plain", "{").Is(400));
    }

    static Task<TestApp> StartAsync(string environment = "Production") => Tally.StartAsync(
        web =>
        {
            web.UseRequestDecompression();
            var group = web.MapActor<Tally>("/{key}");
            group.MapPost("/bids", (Bid bid) => new Tally.Run(_ => TypedResults.Text($"{bid.Bidder} {bid.Amount}")));
            group.MapGet("/history", (int page) => new Tally.Read());
            web.MapPost("/plain", (Bid bid) => bid.Amount);
        },
        builder =>
        {
            builder.Services.AddRequestDecompression().AddActors().AddWeb(web => web.UseStrictRequests());
            builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = 8000);
        },
        environment: environment);

    static Task<HttpResponseMessage> Post(TestApp app, string path, string body) =>
        Post(app, path, Encoding.UTF8.GetBytes(body), "application/json");

    static Task<HttpResponseMessage> Post(TestApp app, string path, byte[] body, string type)
    {
        var content = new ByteArrayContent(body);
        if (type is not null)
        {
            content.Headers.TryAddWithoutValidation("Content-Type", type);
        }

        return app.Client.PostAsync(path, content);
    }

    sealed record Bid(string Bidder, int Amount, Card? Card = null);

    [JsonDerivedType(typeof(Visa), "visa")]
    abstract record Card;

    sealed record Visa(string Number) : Card;
}

[ApiController]
public sealed class AmountsController : ControllerBase
{
    [HttpPost("/amounts")]
    public OkObjectResult Post(Payment payment) => Ok(payment.Amount);

    public sealed record Payment(int Amount);
}
