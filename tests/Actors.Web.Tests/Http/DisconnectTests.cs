using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.TestHost;

namespace Actors.Web.Tests.Http;

[CollectionDefinition(nameof(DisconnectTests), DisableParallelization = true)]
[Collection(nameof(DisconnectTests))]
public sealed class DisconnectTests
{
    [Fact]
    public async Task A_client_that_hangs_up_abandons_its_responder()
    {
        await using var app = await Tally.StartAsync();
        using var hangUp = new CancellationTokenSource();
        var response = app.Client.GetAsync("/tallies/a/wait", hangUp.Token);
        var responder = await app.NextParkedAsync();
        var abandoned = responder.WhenAbandoned();

        await hangUp.CancelAsync();

        await abandoned;
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => response);
        Assert.False(responder.Respond(Results.Ok()));
        Assert.Equal("0", await app.Client.GetAsync("/tallies/a/waiting").Is(200));
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task A_queued_request_whose_client_hangs_up_never_runs()
    {
        var queued = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var ended = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var app = await Tally.StartAsync(web => web.UseWhen(
            context => context.Request.Path == "/tallies/a/add/5",
            branch => branch.Use(async (context, next) =>
            {
                var running = next(context);
                queued.SetResult();
                await running;
                ended.SetResult(context.Response.StatusCode);
            })));
        var holding = await app.HoldAsync();
        using var hangUp = new CancellationTokenSource();
        _ = app.Client.PostAsync("/tallies/a/add/5", null, hangUp.Token);
        await queued.Task.WaitAsync(TestApp.Deadline);

        await hangUp.CancelAsync();

        Assert.Equal(499, await ended.Task.WaitAsync(TestApp.Deadline));
        app.Signals.Release.SetResult();
        await holding.Is(204);
        Assert.Equal("0", await app.Client.GetAsync("/tallies/a").Is(200));
    }

    [Fact]
    public async Task A_hundred_thousand_clients_hang_up_and_nothing_stays_behind()
    {
        await using var app = await Tally.StartAsync(inMemory: true);
        var server = app.App.GetTestServer();
        await HangUpAsync(1000);
        var before = GC.GetTotalMemory(forceFullCollection: true);

        for (var round = 0; round < 100; round++)
        {
            await HangUpAsync(1000);
        }

        Assert.Equal("0", await app.Client.GetAsync("/tallies/a/waiting").Is(200));

        // Even the smallest object, kept for each request, would add 2.4 MB.
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, 2_000_000);

        async Task HangUpAsync(int clients)
        {
            using var hangUp = new CancellationTokenSource();
            var requests = Enumerable.Range(0, clients).Select(_ => server.SendAsync(context =>
            {
                context.Request.Path = "/tallies/a/wait";
                context.RequestAborted = hangUp.Token;
            })).ToArray();
            for (var parked = 0; parked < clients; parked++)
            {
                await app.NextParkedAsync();
            }

            await hangUp.CancelAsync();
            var ended = await Task.WhenAll(requests).WaitAsync(TestApp.Deadline);
            Assert.All(ended, context => Assert.Equal(499, context.Response.StatusCode));
        }
    }
}
