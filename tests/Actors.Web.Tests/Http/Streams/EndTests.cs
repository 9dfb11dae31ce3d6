using System.Net;
using System.Security.Claims;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Time.Testing;
using static Actors.Web.Tests.Http.Streams.Spring;
using static Actors.Web.Tests.Http.Streams.StreamClient;

namespace Actors.Web.Tests.Http.Streams;

public sealed class EndTests
{
    static readonly ActorException Locked = new(new(TallyError.Locked, "Try\nlater."));

    public static TheoryData<string> Formats => [Events, Lines];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task An_error_before_the_first_item_is_a_problem_response(string format)
    {
        await using var app = await StartAsync(Count(0, async _ =>
        {
            await Task.Yield();
            throw Locked;
        }));

        Assert.Equal("Try\nlater.", await app.AskAsync(format).IsProblem(423, TallyError.Locked));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task An_error_after_it_follows_the_items(string format)
    {
        await using var app = await StartAsync(Count(2, _ => throw Locked));

        using var body = await app.AskAsync(format).OpenAsync();

        await body.ReadsAsync(Item(format, 1) + Item(format, 2));
        Assert.Contains(@"Try\nlater.", await body.EndsWithProblemAsync(format, 423, TallyError.Locked));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task An_exception_reaches_the_log_and_never_the_client(string format)
    {
        await using var app = await StartAsync(Count(1, _ => throw new InvalidOperationException("secret")));

        using var body = await app.AskAsync(format).OpenAsync();

        await body.ReadsAsync(Item(format, 1));
        Assert.DoesNotContain("secret", await body.EndsWithProblemAsync(format, 500, SystemError.RuntimeError));
        Assert.Contains(app.Logs, log => log.Exception?.Message == "secret");
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task An_item_that_cannot_be_written_leaves_no_half_behind(string format)
    {
        await using var first = await StartAsync(Of<Drop>(new Unwritable("a")));
        await using var later = await StartAsync(Of(new Drop("a"), new Unwritable("b")));

        Assert.Null(await first.AskAsync(format).IsProblem(500, SystemError.RuntimeError));
        using var body = await later.AskAsync(format).OpenAsync();

        await body.ReadsAsync(Item(format, """{"text":"a"}"""));
        Assert.DoesNotContain("secret", await body.EndsWithProblemAsync(format, 500, SystemError.RuntimeError));
        Assert.Contains(later.Logs, log => log.Exception?.Message == "secret");
    }

    [Theory]
    [InlineData(SystemError.StreamAborted)]
    [InlineData(SystemError.StreamOverflow)]
    public async Task A_stream_that_is_worth_another_try_is_a_503(SystemError code)
    {
        await using var app = await StartAsync(Count(0, _ => throw new ActorException(new(code, "secret"))));

        Assert.DoesNotContain("secret", await app.AskAsync(Events).IsProblem(503, code));
    }

    [Fact]
    public async Task An_actor_that_does_not_take_the_request_in_time_is_a_504()
    {
        var release = Signal();
        await using var app = await StartAsync(Of(1), map: web => web.MapActor<Spring>("/")
            .MapGet("/soon", () => new Pour<int>(Of(1))).WithActorTimeout(TimeSpan.FromMilliseconds(1)));
        app.Services.GetRequiredService<ActorRef<Spring>>().Send(new Hold(release.Task));

        await app.AskAsync(Events, "/soon").IsProblem(504, SystemError.RequestTimeout);
        release.SetResult();
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task The_end_of_the_actor_or_of_the_host_is_named(string format)
    {
        // C# reuses an iterator that has ended, so if the requests shared one, the first could dispose the second's.
        await using var app = await StartAsync(Of(1), map: web => web.MapActor<Spring>("/")
            .MapGet("/idle", () => new Pour<int>(CountAndIdle(1))));
        var spring = app.Services.GetRequiredService<ActorRef<Spring>>();
        using var first = await app.AskAsync(format, "/idle").OpenAsync();
        await first.ReadsAsync(Item(format, 1));

        spring.Stop();
        await first.EndsWithProblemAsync(format, 503, SystemError.StreamAborted);

        using var second = await app.AskAsync(format, "/idle").OpenAsync();
        await second.ReadsAsync(Item(format, 1));
        await app.App.StopAsync().WaitAsync(TestApp.Deadline);
        await second.EndsWithProblemAsync(format, 503, SystemError.ShuttingDown);
        Assert.Empty(app.Logs);
    }

    [Theory]
    [InlineData(Events, 0, HttpProtocols.Http1)]
    [InlineData(Events, 1, HttpProtocols.Http1)]
    [InlineData(Lines, 1, HttpProtocols.Http1)]
    [InlineData(Lines, 1, HttpProtocols.Http2)]
    public async Task A_client_that_leaves_cancels_an_idle_source(string format, int items, HttpProtocols protocol)
    {
        var (idle, cancelled) = (Signal(), Signal());
        await using var app = await StartAsync(
            Count(items, token =>
            {
                token.Register(cancelled.SetResult);
                idle.SetResult();
                return cancelled.Task;
            }),
            listen: listen => listen.Protocols = protocol);
        app.Client.DefaultRequestVersion = protocol == HttpProtocols.Http2 ? HttpVersion.Version20 : new(1, 1);
        app.Client.DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact;
        var asking = app.AskAsync(format);
        await idle.Task.WaitAsync(TestApp.Deadline);

        (items == 0 ? (IDisposable)app.Client : await asking).Dispose();

        await cancelled.Task.WaitAsync(TestApp.Deadline);
        await app.App.StopAsync();
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task Streams_past_the_limit_are_refused_until_one_ends()
    {
        var end = Signal();
        await using var app = await StartAsync(
            Count(1, _ => end.Task), builder => builder.Configuration["Actors:Http:MaxStreams"] = "1");
        using var body = await app.AskAsync(Lines).OpenAsync();

        await app.AskAsync(Events).IsProblem(503, RequestError.TooManyStreams);
        end.SetResult();

        Assert.Equal("1\n", await body.RestAsync());
        Assert.Equal("1\n", await app.AskAsync(Lines).Is(200));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task No_item_is_sent_once_the_authentication_has_expired_unless_that_is_allowed(bool ends)
    {
        var (clock, later) = (new FakeTimeProvider(), Signal());
        var terms = new AuthenticationProperties { ExpiresUtc = clock.Start.AddSeconds(10) };
        await using var app = await StartAsync(
            Count(1, _ => later.Task).Append(2),
            builder => builder.Services.AddSingleton<TimeProvider>(clock)
                .Configure<ActorHttpOptions>(http => http.EndStreamsOnAuthenticationExpiration = ends),
            web => web.Use((context, next) =>
            {
                context.Features.Set<IAuthenticateResultFeature>(new SignedIn
                {
                    AuthenticateResult = AuthenticateResult.Success(new(new ClaimsPrincipal(), terms, "test")),
                });
                return next(context);
            }));
        using var body = await app.AskAsync(Lines).OpenAsync();
        await body.ReadsAsync("1\n");

        clock.Advance(TimeSpan.FromSeconds(10));
        later.SetResult();

        await (ends ? body.EndsWithProblemAsync(Lines, 401, RequestError.AuthenticationExpired) : body.ReadsAsync("2"));
    }

    [Theory]
    [InlineData("Actors:Http:MaxStreams", "0")]
    [InlineData("Actors:Http:StreamKeepAliveInterval", "00:00:00.0001")]
    [InlineData("Actors:Http:StreamCloseTimeout", "-00:00:01")]
    public async Task A_setting_out_of_range_is_named(string setting, string value)
    {
        var failure = await Assert.ThrowsAsync<OptionsValidationException>(
            () => StartAsync(Of(1), builder => builder.Configuration[setting] = value));

        Assert.Contains(setting, failure.Message);
    }

    sealed record Unwritable(string Text) : Drop(Text)
    {
        public int Size => Text.Length > 0 ? throw new InvalidOperationException("secret") : 0;
    }

    sealed class SignedIn : IAuthenticateResultFeature
    {
        public AuthenticateResult AuthenticateResult { get; set; }
    }
}
