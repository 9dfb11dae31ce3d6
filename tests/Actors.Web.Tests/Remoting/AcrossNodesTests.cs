using System.Text;
using System.Threading.Channels;
using Actors.Extensibility;
using Actors.Tests;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Remoting;

/// <summary>The client talks to node a, and the actor is on node b.</summary>
public sealed class AcrossNodesTests : IAsyncLifetime
{
    readonly MemoryCluster cluster = new();
    readonly Channel<Responder> waiting = Channel.CreateUnbounded<Responder>();
    TestApp front;
    TestApp back;

    public async ValueTask InitializeAsync() => (front, back) = (await StartAsync("a"), await StartAsync("b"));

    public async ValueTask DisposeAsync()
    {
        await front.DisposeAsync();
        await back.DisposeAsync();
    }

    [Fact]
    public async Task A_result_brings_its_status_headers_and_body()
    {
        var sending = front.Client.PostAsync("/desks/1/create");

        Assert.Equal("""{"node":"b"}""", await sending.Is(201));
        Assert.Equal("/made", (await sending).Headers.Location.OriginalString);
        Assert.Equal("application/json", (await sending).Content.Headers.ContentType.MediaType);
    }

    [Fact]
    public async Task A_responder_brings_the_request_and_takes_the_response_back()
    {
        var sending = front.Client.PostAsync("/desks/1/wait?q=a%26b", new StringContent("body"));
        var responder = await NextAsync();
        var request = responder.Request;

        Assert.True(responder.Respond(Results.Text(Encoding.UTF8.GetString(request.Body.Span), statusCode: 202)));

        Assert.Equal("body", await sending.Is(202));
        Assert.Equal(("POST", "/desks/1/wait", "1"),
            (request.Method, (string)request.Path, request.RouteValues["key"]));
        Assert.Equal("a&b", request.Query["q"]);
        Assert.StartsWith("text/plain", request.Headers["content-type"]);
        Assert.Equal(1, back.Services.GetRequiredService<KeyedActors<Desk>>().ActiveCount);
    }

    [Fact]
    public async Task A_responders_error_becomes_a_problem()
    {
        var sending = front.Client.PostAsync("/desks/1/wait");

        (await NextAsync()).Fail(RequestError.NotFound);

        await sending.IsProblem(404, RequestError.NotFound);
    }

    [Fact]
    public async Task A_result_that_is_too_large_is_a_500()
    {
        var sending = front.Client.PostAsync("/desks/1/wait");

        (await NextAsync()).Respond(Results.Bytes(new byte[MemoryNode.MessageLimit]));

        await sending.IsProblem(500, SystemError.MessageTooLarge);
    }

    [Fact]
    public async Task A_client_that_leaves_abandons_the_responder()
    {
        using var hangUp = new CancellationTokenSource();
        _ = front.Client.PostAsync("/desks/1/wait", null, hangUp.Token);
        var responder = await NextAsync();

        await hangUp.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Task.Delay(TestApp.Deadline, responder.Abandoned));
    }

    [Fact]
    public async Task Losing_the_node_is_a_503()
    {
        var sending = front.Client.PostAsync("/desks/1/wait");
        await NextAsync();

        cluster.Lose("b");

        await sending.IsProblem(503, SystemError.NodeUnreachable);
    }

    Task<Responder> NextAsync() => waiting.Reader.ReadAsync().AsTask().WaitAsync(TestApp.Deadline);

    async Task<TestApp> StartAsync(string node)
    {
        var app = await TestApp.StartAsync(
            builder => builder.Services.AddActors().AddKeyedActor<Desk>().AddWeb().Services
                .AddSingleton(waiting)
                .AddSingleton<ClusterTransport>(cluster[node])
                .Configure<WireContract>(contract => contract.Types.UnionWith([typeof(Create), typeof(Wait)])),
            web =>
            {
                var desks = web.MapActor<Desk>("/desks/{key}");
                desks.MapPost("/create", () => new Create());
                desks.MapPost("/wait", (Responder responder) => new Wait(responder));
            });
        cluster.Join(node, app.System);
        return app;
    }

    sealed record Create : IRequest<Desk, IResult>;

    sealed record Wait(Responder Responder) : IMessage<Desk>;

    sealed class Desk(Channel<Responder> waiting, ClusterTransport transport) : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .Answer((Create _) => Results.Created("/made", new { Node = transport.LocalNode }))
            .On((Wait wait) => { waiting.Writer.TryWrite(wait.Responder); });
    }
}
