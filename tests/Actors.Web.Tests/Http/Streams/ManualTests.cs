using System.Net.ServerSentEvents;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http.Streams;

/// <summary>Runs the samples of docs/http-streams.md.</summary>
public sealed class ManualTests
{
    [Fact]
    public async Task The_samples_do_what_the_manual_says()
    {
        await using var app = await TestApp.StartAsync(Configure, Map);
        using var lines = await app.AskAsync(Spring.Lines, "/matches/a/scores").OpenAsync();
        using var named = await app.AskAsync(Spring.Events, "/matches/a/named").OpenAsync();

        await app.Client.PostAsync("/matches/a/goals").Is(204);

        await lines.ReadsAsync("{\"goals\":0}\n{\"goals\":1}\n");
        await named.ReadsAsync("event: score\ndata: {\"goals\":0}\nid: 0\n\n");
        Assert.Equal("Job 1: 3 bytes", await app.Client.PostAsync("/print", new StringContent("abc")).Is(200));
    }

    static void Configure(WebApplicationBuilder builder)
    {
        builder.Services.AddActors().AddKeyedActor<Match>();

        // <sample:http-channel-services>
        builder.Services.AddSingleton(new ResponderChannel(capacity: 100));
        builder.Services.AddActors().AddActor<Printer>().AddWeb();
        // </sample>
    }

    static void Map(WebApplication app)
    {
        // <sample:http-stream-routes>
        var matches = app.MapActor<Match>("/matches/{key}");
        matches.MapPost("/goals", () => new AddGoal());
        matches.MapGet("/scores", () => new FollowScore());
        // </sample>

        // <sample:http-stream-named>
        matches.MapGet("/named", (string key, KeyedActors<Match> all) => TypedResults.ServerSentEvents(
            all[key].StreamAsync(new FollowScore())
                .Select(score => new SseItem<Score>(score, "score") { EventId = $"{score.Goals}" })));
        // </sample>

        // <sample:http-channel-route>
        app.MapPost("/print", (HttpRequest request, ResponderChannel jobs) => jobs.EnqueueAsync(request));
        // </sample>
    }

    // <sample:http-stream-actor>
    sealed record Score(int Goals);

    sealed record AddGoal : IRequest<Match>;

    sealed record FollowScore : IStreamRequest<Match, Score>;

    sealed class Match : Actor
    {
        readonly Feed<Score> changes = new();
        int goals;

        protected override Behavior Receive() => new Behavior()
            .On((AddGoal _) => changes.Push(new(++goals)))
            .Stream((FollowScore _) => changes.StartWith(new(goals)));
    }
    // </sample>

    // <sample:http-channel-actor>
    sealed class Printer(ResponderChannel jobs) : Actor
    {
        int printed;

        // A failure ends the consumption. A restart begins it again, which resuming would not.
        protected override Supervision Supervision => Supervision.Restart;

        protected override Behavior Receive()
        {
            Consume(jobs, job => job.Respond(Results.Text($"Job {++printed}: {job.Request.Body.Length} bytes")));
            return new Behavior();
        }
    }
    // </sample>
}
