using System.Diagnostics;
using Actors.Extensibility;
using Actors.Tests;
using Actors.Web.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Diagnostics;

[Collection(typeof(Listening))]
public sealed class TraceTests
{
    [Fact]
    public async Task One_trace_runs_from_the_request_through_each_actor()
    {
        await using var shop = await Observed.StartAsync();

        await shop.App.Client.PostAsync("/tills/a/pay").Is(200);

        var (_, till, _) = await ChainAsync(shop);
        Assert.Equal([new("actor.type", "Till"), new("message.type", "Pay")], till.Tags);
        Assert.False(till.HasRemoteParent);
    }

    [Fact]
    public async Task A_trace_crosses_nodes()
    {
        var cluster = new MemoryCluster();
        await using var shop = await Observed.StartAsync(
            builder => builder.Services.AddSingleton<ClusterTransport>(cluster["a"]),
            app => cluster.Join("a", app.Services.GetRequiredService<ActorSystem>()));
        await using var back = await TestApp.StartAsync(
            builder =>
            {
                Observed.AddShop(builder, shop.Store);
                builder.Services.AddSingleton<ClusterTransport>(cluster["b"]);
            },
            app => cluster.Join("b", app.Services.GetRequiredService<ActorSystem>()));

        await shop.App.Client.PostAsync("/tills/a/pay").Is(200);

        Assert.True((await ChainAsync(shop)).Till.HasRemoteParent);
        Assert.Equal(1, back.Services.GetRequiredService<KeyedActors<Till>>().ActiveCount);
    }

    [Fact]
    public async Task A_failure_marks_its_span_and_is_logged_by_actor_and_message_type_without_the_payload()
    {
        await using var shop = await Observed.StartAsync();

        await shop.App.Client.PostAsync("/tills/a/jam").Is(500);

        var span = Assert.Single(await shop.Spans.Next(2), span => span.DisplayName == "Till Jam");
        Assert.Equal((ActivityStatusCode.Error, "System.IO.IOException"), (span.Status, span.GetTagItem("error.type")));
        var log = Assert.Single(shop.App.Logs, log => log.Id.Name == "HandlerFailed");
        Assert.Equal("Till[\"a\"]", log.GetStructuredStateValue("Actor"));
        Assert.Equal("Jam", log.GetStructuredStateValue("MessageType"));
        Assert.DoesNotContain(shop.App.Logs, log => $"{log.Message}{log.Exception}".Contains("4111-1111"));
    }

    static async Task<(Activity Request, Activity Till, Activity Books)> ChainAsync(Observed shop)
    {
        var spans = (await shop.Spans.Next(3)).ToDictionary(span => span.DisplayName);
        var (request, till, books) = (spans["POST /tills/{key}/pay"], spans["Till Pay"], spans["Books Book"]);
        Assert.Equal((request.TraceId, request.SpanId), (till.TraceId, till.ParentSpanId));
        Assert.Equal((request.TraceId, till.SpanId), (books.TraceId, books.ParentSpanId));
        return (request, till, books);
    }
}
