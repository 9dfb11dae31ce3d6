using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Actors.Web.Tests.Http;

public sealed class SetupTests
{
    [Fact]
    public async Task A_missing_AddWeb_is_named()
    {
        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() => TestApp.StartAsync(
            builder => builder.Services.AddActors().AddKeyedActor<Tally>(), app => app.MapActor<Tally>("/{key}")));

        Assert.Contains("AddWeb()", failure.Message);
    }

    [Fact]
    public Task An_unregistered_actor_fails_the_start() =>
        FailsToStart(app => app.MapActor<Stranger>("/"), "AddActor<Stranger>()", "AddKeyedActor<Stranger>()");

    [Fact]
    public Task A_message_for_another_actor_fails_the_start() => FailsToStart(
        app => app.MapActor<Tally>("/{key}").MapGet("/hello", () => Task.FromResult(new RouteTests.Greet("x"))),
        "/{key}/hello",
        "returns Greet, a message for IGreeter, but is mapped to Tally");

    [Theory]
    [InlineData("/tally")]
    [InlineData("/{tenant}/{id}")]
    public Task A_keyed_actor_with_no_clear_key_fails_the_start(string prefix) =>
        FailsToStart(app => app.MapActor<Tally>(prefix).MapGet("/", () => new Tally.Read()), "{key}", "key: function");

    [Fact]
    public async Task A_key_for_an_actor_that_is_not_keyed_fails_the_start()
    {
        await FailsToStart(app => app.MapActor<RouteTests.Clerk>("/", key: _ => "a"), "AddKeyedActor<Clerk>()");
        await FailsToStart(
            app => app.MapActor<RouteTests.Clerk>("/{key}").MapGet("/", () => new RouteTests.Greet("x")),
            "AddKeyedActor<Clerk>()");
    }

    [Fact]
    public Task A_key_that_another_placeholder_would_override_fails_the_start() => FailsToStart(
        app => app.MapActor<Tally>("/{tenant}").MapGet("/{key}", () => new Tally.Read()),
        "finds its Tally by {tenant}, and nothing reads its {key}");

    [Fact]
    public Task A_request_returned_outside_MapActor_fails_the_start() =>
        FailsToStart(app => app.MapGet("/plain", () => new Tally.Read()), "returns Read, a request for Tally");

    [Fact]
    public async Task A_responder_that_nothing_would_answer_fails_the_start()
    {
        await FailsToStart(app => app.MapGet("/plain", (Responder _) => "x"), "/plain", "MapActor");
        await FailsToStart(
            app => app.MapActor<Tally>("/{key}").MapGet("/", (Responder _) => new Tally.Read()), "IMessage<Tally>");
    }

    [Fact]
    public async Task A_message_for_another_actor_hidden_in_an_object_is_logged_and_never_shown()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>("/{key}").MapGet("/", object () => new RouteTests.Greet("secret")));

        Assert.Empty(await app.Client.GetAsync("/a").Is(500));
        Assert.Contains(app.Logs, log => log.Exception?.Message.Contains("a message for IGreeter") == true);
    }

    [Theory]
    [InlineData("amuont")]
    [InlineData("amont")]
    [InlineData("ammount")]
    [InlineData("amoumt")]
    public Task A_misspelt_placeholder_fails_the_start(string placeholder) => FailsToStart(
        app => app.MapActor<Tally>("/{key}").MapPost($"/{{{placeholder}}}", (long amount) => new Tally.Add(amount)),
        $"{{{placeholder}}}",
        "'amount'",
        "[FromQuery]");

    [Fact]
    public async Task A_parameter_from_the_query_may_stand_beside_a_placeholder_that_none_takes()
    {
        await using var app = await Tally.StartAsync(web =>
        {
            var tallies = web.MapActor<Tally>("/q/{key}");
            tallies.MapPost("/plain", (long amount) => new Tally.Add(amount));
            tallies.MapPost("/near", (long keys) => new Tally.Add(keys));
            tallies.MapPost("/marked/{page}", ([FromQuery] long wage) => new Tally.Add(wage));
            tallies.MapPost("/optional/{page}", (long wage = 7) => new Tally.Add(wage));
        });

        Assert.Equal("2", await app.Client.PostAsync("/q/a/plain?amount=2").Is(200));
        Assert.Equal("5", await app.Client.PostAsync("/q/a/near?keys=3").Is(200));
        Assert.Equal("9", await app.Client.PostAsync("/q/a/marked/1?wage=4").Is(200));
        Assert.Equal("16", await app.Client.PostAsync("/q/a/optional/1").Is(200));
    }

    [Fact]
    public async Task A_handler_may_read_its_own_key_from_the_request()
    {
        await using var app = await Tally.StartAsync(web => web.MapActor<Tally>("/q/{tenant}").MapPost(
            "/{key}", (HttpRequest request) => new Tally.Add($"{request.RouteValues["key"]}".Length)));

        Assert.Equal("3", await app.Client.PostAsync("/q/a/abc").Is(200));
    }

    [Fact]
    public async Task Asking_for_a_route_value_that_is_not_there_names_those_that_are()
    {
        await using var app = await Tally.StartAsync();
        _ = app.Client.GetAsync("/tallies/a/wait");
        var values = (await app.NextParkedAsync()).Request.RouteValues;

        Assert.Equal("a", values["KEY"]);
        Assert.Contains("Use one of: key.", Assert.Throws<KeyNotFoundException>(() => values["kye"]).Message);
    }

    [Theory]
    [InlineData("Actors:MailboxLimt", "MailboxLimit")]
    [InlineData("Actors:WebSocket", "WebSockets")]
    [InlineData("Actors:Storage:Timout", "Timeout")]
    [InlineData("Actors:Http:MaxStream", "MaxStreams")]
    [InlineData("Actors:WebSockets:Origins", "AllowedOrigins")]
    [InlineData("Actors:Tcp:MaxClients", "MaxConnections")]
    public async Task A_misspelt_setting_fails_the_start_and_the_right_ones_are_listed(string setting, string meant)
    {
        var failure = await Assert.ThrowsAsync<OptionsValidationException>(
            () => Tally.StartAsync(configure: builder => builder.Configuration[setting] = "5"));

        Assert.StartsWith($"{setting} is not a setting.", failure.Message);
        Assert.Contains(meant, failure.Message);
    }

    [Fact]
    public async Task One_value_for_a_list_fails_the_start()
    {
        var failure = await Assert.ThrowsAsync<OptionsValidationException>(() => Tally.StartAsync(
            configure: builder => builder.Configuration["Actors:WebSockets:AllowedOrigins"] = "https://example.com"));

        Assert.EndsWith("is a list. Give it a JSON array, or set Actors:WebSockets:AllowedOrigins:0.", failure.Message);
    }

    [Fact]
    public async Task Settings_out_of_range_are_refused()
    {
        var failure = await Assert.ThrowsAsync<OptionsValidationException>(() => Tally.StartAsync(
            configure: builder => builder.Configuration["Actors:Http:MaxResponderBodyBytes"] = "-1"));

        Assert.Contains("Actors:Http:MaxResponderBodyBytes", failure.Message);
        Assert.Throws<ArgumentOutOfRangeException>(
            () => new ServiceCollection().AddActors().AddWeb(web => web.MapError(TallyError.Locked, 200)));
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(
            () => Tally.StartAsync(app => app.MapActor<Tally>("/{key}").WithActorTimeout(TimeSpan.Zero)));
    }

    static async Task FailsToStart(Action<WebApplication> map, params string[] advice)
    {
        var failure = await Assert.ThrowsAnyAsync<Exception>(
            () => Tally.StartAsync(map, builder => builder.Services.AddActors().AddActor<RouteTests.Clerk>()));

        Assert.IsType<InvalidOperationException>(failure);
        Assert.All(advice, text => Assert.Contains(text, failure.Message));
    }

    sealed class Stranger : Actor
    {
        protected override Behavior Receive() => new();
    }
}
