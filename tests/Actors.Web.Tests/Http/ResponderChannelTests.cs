using System.Text;
using System.Threading.Channels;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

public sealed class ResponderChannelTests
{
    readonly ResponderChannel jobs = new(capacity: 2);
    readonly Channel<Task> arrivals = Channel.CreateUnbounded<Task>();

    [Fact]
    public async Task Requests_wait_in_order_and_those_that_do_not_fit_get_a_503()
    {
        await using var app = await StartAsync();
        var first = await QueueAsync(app, "/jobs/1");
        var second = await QueueAsync(app, "/jobs/2");

        await app.Client.PostAsync("/jobs/3").IsProblem(503, RequestError.QueueFull);
        Consume(app, (_, job) => job.Respond(Results.Text($"{job.Request.RouteValues["id"]}, {jobs.Count} behind")));

        Assert.Equal("1, 1 behind", await first.Is(200));
        Assert.Equal("2, 0 behind", await second.Is(200));
        Assert.Equal("4, 0 behind", await app.Client.PostAsync("/jobs/4").Is(200));
    }

    [Fact]
    public async Task A_request_whose_client_left_or_whose_time_ran_out_is_never_taken()
    {
        await using var app = await StartAsync();
        using var hangUp = new CancellationTokenSource();
        _ = app.Client.PostAsync("/jobs/1", null, hangUp.Token);
        var serving = await arrivals.Reader.ReadAsync();
        await hangUp.CancelAsync();
        await serving.WaitAsync(TestApp.Deadline);
        await app.Client.PostAsync("/hasty").IsProblem(504, SystemError.RequestTimeout);

        var taking = jobs.FirstAsync();
        var answer = app.Client.PostAsync("/jobs/2", new StringContent("body"));

        var job = await taking.AsTask().WaitAsync(TestApp.Deadline);
        Assert.Equal("body", Encoding.UTF8.GetString(job.Request.Body.Span));
        job.Fail(TallyError.Locked);
        await answer.IsProblem(400, TallyError.Locked);
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task The_end_of_a_consumer_breaks_what_it_took_and_leaves_the_rest_for_the_next()
    {
        await using var app = await StartAsync();
        var first = await QueueAsync(app, "/jobs/1");
        var second = await QueueAsync(app, "/jobs/2");

        Consume(app, (_, _) => throw new InvalidOperationException("secret"));
        Assert.Null(await first.IsProblem(500, SystemError.BrokenPromise));

        Consume(app, (_, job) => job.Respond(Results.NoContent()));
        await second.Is(204);
    }

    [Fact]
    public async Task The_consumer_learns_on_its_own_turn_that_a_client_has_left()
    {
        await using var app = await StartAsync();
        var (taken, left) = (Streams.Spring.Signal(), Streams.Spring.Signal());
        Consume(app, (self, job) =>
        {
            job.Abandoned.Register(() => self.Interleave(() => Task.FromResult(left.TrySetResult()))); // Or it throws.
            taken.SetResult();
        });
        using var hangUp = new CancellationTokenSource();
        _ = app.Client.PostAsync("/jobs/1", null, hangUp.Token);
        await taken.Task.WaitAsync(TestApp.Deadline);

        await hangUp.CancelAsync();

        await left.Task.WaitAsync(TestApp.Deadline);
    }

    [Fact]
    public async Task Shutdown_ends_waiting_requests_and_refuses_new_ones()
    {
        await using var app = await StartAsync();
        var waiting = await QueueAsync(app, "/jobs/1");

        await app.System.ShutdownAsync(CancellationToken.None);

        await waiting.IsProblem(503, SystemError.ShuttingDown);
        await app.Client.PostAsync("/jobs/2").IsProblem(503, SystemError.ShuttingDown);
    }

    [Fact]
    public async Task A_body_over_the_limit_takes_no_place()
    {
        await using var app = await StartAsync();

        await app.Client.PostAsync("/jobs/1", new StringContent("12345")).IsProblem(413, RequestError.BodyTooLarge);

        Assert.Equal(0, jobs.Count);
    }

    void Consume(TestApp app, Action<Actor, Responder> handle) => app.System.Spawn(
        self =>
        {
            self.Consume(jobs, job => handle(self, job));
            return new Behavior();
        },
        Supervision.Stop);

    async Task<Task<HttpResponseMessage>> QueueAsync(TestApp app, string path)
    {
        var sending = app.Client.PostAsync(path);
        await arrivals.Reader.ReadAsync().AsTask().WaitAsync(TestApp.Deadline);
        return sending;
    }

    Task<TestApp> StartAsync() => TestApp.StartAsync(
        builder => builder.Services
            .Configure<ActorHttpOptions>(http => http.MaxResponderBodyBytes = 4).AddActors().AddWeb(),
        app =>
        {
            app.Use((context, next) =>
            {
                var serving = next(context);
                arrivals.Writer.TryWrite(serving);
                return serving;
            });
            app.MapPost("/jobs/{id}", jobs.EnqueueAsync);
            app.MapPost("/hasty", jobs.EnqueueAsync).WithActorTimeout(TimeSpan.FromMilliseconds(1));
        });
}
