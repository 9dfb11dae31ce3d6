using Actors.Web.Tests.Support;

namespace Actors.Web.Tests.Http;

public sealed class ShutdownTests
{
    [Fact]
    public async Task Shutdown_ends_long_polls_and_lets_running_requests_finish()
    {
        await using var app = await Tally.StartAsync();
        var poll = app.Client.GetAsync("/tallies/b/wait");
        var responder = await app.NextParkedAsync();
        var running = await app.HoldAsync();

        var stopping = app.App.StopAsync();

        await poll.IsProblem(503, SystemError.ShuttingDown);
        await responder.WhenAbandoned();
        Assert.False(stopping.IsCompleted);
        app.Signals.Release.SetResult();
        await running.Is(204);
        await stopping.WaitAsync(TestApp.Deadline);
    }

    [Fact]
    public async Task New_work_is_refused_while_the_server_still_listens()
    {
        await using var app = await Tally.StartAsync();
        var running = await app.HoldAsync();

        var stopping = app.System.ShutdownAsync(CancellationToken.None);

        Assert.True(app.System.Stopping.IsCancellationRequested);
        await app.Client.GetAsync("/tallies/a").IsProblem(503, SystemError.ShuttingDown);
        await app.Client.PostAsync("/tallies/b/bump").IsProblem(503, SystemError.ShuttingDown);
        await app.Client.GetAsync("/tallies/c/wait").IsProblem(503, SystemError.ShuttingDown);
        app.Signals.Release.SetResult();
        await running.Is(204);
        await stopping.WaitAsync(TestApp.Deadline);
    }
}
