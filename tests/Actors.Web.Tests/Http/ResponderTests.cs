using System.Net.Http.Json;
using System.Text;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Actors.Web.Tests.Http;

public sealed class ResponderTests
{
    [Fact]
    public async Task A_responder_answers_once_from_any_thread()
    {
        await using var app = await Tally.StartAsync();
        var response = app.Client.GetAsync("/tallies/a/wait");
        var responder = await app.NextParkedAsync();

        var won = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(n => Task.Run(() => responder.Respond(Results.Ok(n)))));

        Assert.Single(won, first => first);
        Assert.Equal($"{Array.IndexOf(won, true)}", await response.Is(200));
        Assert.False(responder.IsPending);
    }

    [Fact]
    public async Task The_snapshot_outlives_its_request_and_cannot_be_changed()
    {
        await using var app = await Tally.StartAsync();
        using var request = new HttpRequestMessage(HttpMethod.Put, "/tallies/a%20b/wait?tag=x&tag=y%26z")
        {
            Headers = { { "X-Note", "first" } },
            Content = new StringContent("Grüße"),
        };
        var response = app.Client.SendAsync(request);
        var responder = await app.NextParkedAsync();
        responder.Respond(Results.NoContent());
        await response.Is(204);

        // Kestrel reuses the connection's context, headers and buffers for this one.
        await app.Client.PostAsync("/tallies/c/add/1?tag=other", new StringContent("other")).Is(200);

        var snapshot = responder.Request;
        Assert.Equal(("PUT", "/tallies/a b/wait"), (snapshot.Method, snapshot.Path));
        Assert.Equal("a b", snapshot.RouteValues["KEY"]);
        Assert.Equal(["x", "y&z"], snapshot.Query["Tag"].ToArray());
        Assert.Equal("first", snapshot.Headers["x-note"]);
        Assert.Equal(0, snapshot.Headers["missing"].Count);
        Assert.Equal("Grüße", Encoding.UTF8.GetString(snapshot.Body.Span));
        Assert.False(snapshot.User.Identity.IsAuthenticated);
        Assert.Throws<InvalidOperationException>(() => snapshot.Headers["x-note"] = "second");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_body_over_the_limit_is_refused_before_any_actor_starts(bool chunked)
    {
        await using var app = await Tally.StartAsync(
            configure: builder => builder.Configuration["Actors:Http:MaxResponderBodyBytes"] = "10000");
        app.Client.DefaultRequestHeaders.TransferEncodingChunked = chunked;

        var detail = await app.Client.PostAsync("/tallies/a/wait", new ByteArrayContent(new byte[10_001]))
            .IsProblem(413, RequestError.BodyTooLarge);

        Assert.Contains("10000 bytes", detail);
        Assert.Equal(0, app.ActiveTallies);
        var fits = app.Client.PostAsync("/tallies/a/wait", new ByteArrayContent(new byte[10_000]));
        var responder = await app.NextParkedAsync();
        responder.Respond(Results.Ok(responder.Request.Body.Length));
        Assert.Equal("10000", await fits.Is(200));
    }

    [Fact]
    public async Task A_handler_may_bind_the_body_beside_its_responder()
    {
        await using var app = await Tally.StartAsync(web => web.MapActor<Tally>("/{key}").MapPost(
            "/",
            (Responder responder, Tally.Add add) =>
                new Tally.Do(_ => responder.Respond(Results.Text($"{add.Amount} {responder.Request.Body.Length}")))));

        Assert.Equal("7 12", await app.Client.PostAsJsonAsync("/a", new { amount = 7 }).Is(200));
    }

    [Fact]
    public async Task A_responder_ends_with_an_error_when_its_actor_fails_throws_or_stops()
    {
        await using var app = await Tally.StartAsync(web =>
        {
            var group = web.MapActor<Tally>("/{key}");
            group.MapGet("/fails", (Responder responder) => new Tally.Do(_ => responder.Fail(TallyError.Locked)));
            group.MapGet("/throws", (Responder _) => new Tally.Do(_ => throw new FormatException()));
            group.MapGet("/stops", (Responder _) => new Tally.Do(tally => tally.Stop()));
        });

        await app.Client.GetAsync("/a/fails").IsProblem(400, TallyError.Locked);
        await app.Client.GetAsync("/a/throws").IsProblem(500, SystemError.RuntimeError);
        await app.Client.GetAsync("/a/stops").IsProblem(500, SystemError.BrokenPromise);
    }

    [Fact]
    public async Task A_responder_that_is_never_sent_is_abandoned()
    {
        Responder unsent = null;
        await using var app = await Tally.StartAsync(web => web.MapActor<Tally>("/{key}")
            .MapGet("/", object (Responder responder) =>
            {
                unsent = responder;
                return Results.Conflict();
            })
            .WithActorTimeout(Timeout.InfiniteTimeSpan));

        await app.Client.GetAsync("/a").Is(409);

        await unsent.WhenAbandoned();
        Assert.False(unsent.Respond(Results.Ok()));
    }
}
