using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Actors.Web.Tests.Http;

public sealed class ProblemTests
{
    [Theory]
    [InlineData(SystemError.InvalidKey, 400)]
    [InlineData(SystemError.MailboxFull, 503)]
    [InlineData(SystemError.TooManyActors, 503)]
    [InlineData(SystemError.ReceiverDown, 503)]
    [InlineData(SystemError.ShuttingDown, 503)]
    [InlineData(SystemError.RequestTimeout, 504)]
    [InlineData(SystemError.RuntimeError, 500)]
    [InlineData(SystemError.BrokenPromise, 500)]
    [InlineData(SystemError.UnexpectedMessage, 500)]
    [InlineData(SystemError.RequestCycle, 500)]
    public async Task Each_system_error_has_its_status_and_keeps_its_text_private(SystemError code, int status)
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>("/{key}").MapGet("/", () => new Tally.Run(_ => new ActorError(code, "secret"))));

        var detail = await app.Client.GetAsync("/a").IsProblem(status, code);

        Assert.Equal(status == 400, detail == "secret");
    }

    [Fact]
    public async Task An_error_from_a_filter_on_a_socket_endpoint_is_a_problem()
    {
        await using var app = await Tally.StartAsync(web => web.MapWebSocketActor<Mute>("/socket")
            .AddEndpointFilter((_, _) => throw new ActorException(TallyError.Locked)));

        await app.Client.GetAsync("/socket").IsProblem(400, TallyError.Locked);
    }

    [Fact]
    public async Task An_error_of_the_application_is_400_unless_it_is_mapped()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>("/{key}")
                .MapGet("/{code}", (TallyError code) => new Tally.Run(_ => new ActorError(code, "<why>"))),
            builder => builder.Services.AddActors()
                .AddWeb(web => web.MapError(TallyError.Locked, 409).MapError(TallyError.Locked, 423)));

        Assert.Equal("<why>", await app.Client.GetAsync("/a/Overdrawn").IsProblem(400, TallyError.Overdrawn));
        Assert.Equal("<why>", await app.Client.GetAsync("/a/Locked").IsProblem(423, TallyError.Locked));
    }

    [Theory]
    [InlineData("Production")]
    [InlineData("Development")]
    public async Task The_text_of_an_exception_is_only_in_the_log(string environment)
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>("/{key}")
                .MapGet("/", () => new Tally.Run(_ => throw new FormatException("secret"))),
            environment: environment);

        Assert.DoesNotContain("secret", await app.Client.GetAsync("/a").Is(500));
        Assert.Contains(app.Logs, log => log.Exception is FormatException { Message: "secret" });
    }

    [Fact]
    public async Task A_message_that_the_actor_does_not_handle_is_500()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>("/{key}").MapGet("/", () => new Tally.Unhandled()));

        await app.Client.GetAsync("/a").IsProblem(500, SystemError.UnexpectedMessage);
    }

    [Fact]
    public async Task A_full_mailbox_refuses_every_kind_of_message()
    {
        await using var app = await Tally.StartAsync(
            configure: builder => builder.Configuration["Actors:MailboxLimit"] = "1");
        var holding = await app.HoldAsync();
        await app.Client.PostAsync("/tallies/a/bump").Is(202);

        await app.Client.PostAsync("/tallies/a/bump").IsProblem(503, SystemError.MailboxFull);
        await app.Client.GetAsync("/tallies/a").IsProblem(503, SystemError.MailboxFull);
        await app.Client.GetAsync("/tallies/a/wait").IsProblem(503, SystemError.MailboxFull);

        app.Signals.Release.SetResult();
        await holding.Is(204);
    }

    [Fact]
    public async Task A_key_past_the_limit_of_active_actors_is_503()
    {
        await using var app = await Tally.StartAsync(
            configure: builder => builder.Configuration["Actors:MaxActive"] = "1");
        await app.Client.GetAsync("/tallies/a").Is(200);

        await app.Client.GetAsync("/tallies/b").IsProblem(503, SystemError.TooManyActors);
    }

    [Fact]
    public async Task The_timeout_nearest_to_the_route_wins()
    {
        var time = new FakeTimeProvider();
        await using var app = await Tally.StartAsync(
            web =>
            {
                var group = web.MapActor<Tally>("/{key}").WithActorTimeout(TimeSpan.FromMinutes(2));
                group.MapGet("/group", (Responder responder) => new Tally.Wait(responder));
                group.MapGet("/never", (Responder responder) => new Tally.Wait(responder))
                    .WithActorTimeout(Timeout.InfiniteTimeSpan);
                group.MapPost("/brief", () => new Tally.Hold()).WithActorTimeout(TimeSpan.FromSeconds(2));
            },
            builder => builder.Services.AddSingleton<TimeProvider>(time));
        var byDefault = app.Client.GetAsync("/tallies/a/wait");
        var first = await app.NextParkedAsync();
        var byGroup = app.Client.GetAsync("/a/group");
        var second = await app.NextParkedAsync();
        var never = app.Client.GetAsync("/a/never");
        var third = await app.NextParkedAsync();
        var brief = app.Client.PostAsync("/b/brief");
        await app.Signals.Held.Task.WaitAsync(TestApp.Deadline);

        time.Advance(TimeSpan.FromSeconds(3));
        await brief.IsProblem(504, SystemError.RequestTimeout);
        app.Signals.Release.SetResult();
        Assert.True(first.IsPending);

        time.Advance(TimeSpan.FromSeconds(30));
        await byDefault.IsProblem(504, SystemError.RequestTimeout);
        await first.WhenAbandoned();
        Assert.True(second.IsPending);

        time.Advance(TimeSpan.FromDays(1));
        await byGroup.IsProblem(504, SystemError.RequestTimeout);
        Assert.True(third.Respond(Results.Ok()));
        await never.Is(200);
    }

    [Theory]
    [InlineData("Production", "/controller")]
    [InlineData("Development", "/controller")]
    [InlineData("Production", "/plain")]
    [InlineData("Development", "/plain")]
    [InlineData("Production", "/a/throws")]
    public async Task An_escaping_actor_exception_is_mapped_before_exception_handlers(string environment, string path)
    {
        await using var app = await Tally.StartAsync(
            web =>
            {
                web.UseExceptionHandler(errors => errors.Run(context => context.Response.WriteAsync("crashed")));
                web.MapControllers();
                web.MapGet("/plain", (KeyedActors<Tally> tallies) => LockedController.AskAsync(tallies));
                web.MapActor<Tally>("/{key}")
                    .MapGet("/throws", Tally.Read () => throw new ActorException(new(TallyError.Locked, "Locked.")));
            },
            builder =>
            {
                builder.Services.AddControllers();
                builder.Services.AddActors().AddWeb(web => web.MapError(TallyError.Locked, 423));
            },
            environment: environment);

        Assert.Equal("Locked.", await app.Client.GetAsync(path).IsProblem(423, TallyError.Locked));
        Assert.DoesNotContain(app.Logs, log => log.Exception is not null);
    }

    [Fact]
    public async Task Problems_pass_through_the_applications_customization()
    {
        await using var app = await Tally.StartAsync(configure: builder => builder.Services.AddProblemDetails(
            options => options.CustomizeProblemDetails = problem => problem.ProblemDetails.Instance = "node-1"));

        Assert.Contains("node-1", await app.Client.GetAsync("/tallies/a%2Fb").Is(400));
    }

    sealed class Mute : WebSocketActor
    {
        protected override Behavior Receive() => new();
    }
}

[ApiController]
public sealed class LockedController : ControllerBase
{
    [HttpGet("/controller")]
    public Task<object> GetAsync() => AskAsync(HttpContext.RequestServices.GetRequiredService<KeyedActors<Tally>>());

    internal static async Task<object> AskAsync(KeyedActors<Tally> tallies) =>
        await tallies["a"].RequestAsync(new Tally.Run(_ => new ActorError(TallyError.Locked, "Locked.")));
}
