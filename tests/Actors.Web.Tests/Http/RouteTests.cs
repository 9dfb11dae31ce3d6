using System.ComponentModel.DataAnnotations;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

public sealed class RouteTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_kind_of_message_has_its_status(bool inMemory)
    {
        await using var app = await Tally.StartAsync(inMemory: inMemory);

        Assert.Equal("5", await app.Client.PostAsync("/tallies/a/add/5").Is(200));
        Assert.Empty(await app.Client.PostAsync("/tallies/a/bump").Is(202));
        Assert.Equal("6", await app.Client.GetAsync("/tallies/a").Is(200));
        Assert.Empty(await app.Client.PostAsync("/tallies/a/reset").Is(204));
        Assert.Equal("0", await app.Client.GetAsync("/tallies/a").Is(200));
    }

    [Fact]
    public async Task A_reply_is_json_unless_it_is_null_or_a_result()
    {
        await using var app = await Tally.StartAsync(web =>
        {
            var group = web.MapActor<Tally>("/{key}");
            group.MapGet("/object", () => new Tally.Run(_ => new { BidCount = 2 }));
            group.MapGet("/null", () => new Tally.Run(_ => (Tally.Add)null));
            group.MapGet("/result", () => new Tally.Run(_ => TypedResults.Created("/there", 7)));
        });

        using var text = await app.Client.GetAsync("/tallies/a/key");
        Assert.Equal("application/json", text.Content.Headers.ContentType.MediaType);
        Assert.Equal("\"a\"", await text.Content.ReadAsStringAsync());
        Assert.Equal("""{"bidCount":2}""", await app.Client.GetAsync("/a/object").Is(200));
        Assert.Equal("7", await app.Client.GetAsync("/a/result").Is(201));
        await app.Client.GetAsync("/a/null").IsProblem(404, RequestError.NotFound);
    }

    [Theory]
    [InlineData("task")]
    [InlineData("value-task")]
    [InlineData("object")]
    [InlineData("task-of-object")]
    [InlineData("interface")]
    public async Task A_handler_may_return_its_message_in_any_form(string form)
    {
        await using var app = await Tally.StartAsync(web =>
        {
            var group = web.MapActor<Tally>("/{key}");
            group.MapPost("/task", async () =>
            {
                await Task.Yield();
                return new Tally.Add(3);
            });
            group.MapPost("/value-task", () => ValueTask.FromResult(new Tally.Add(3)));
            group.MapPost("/object", object () => new Tally.Add(3));
            group.MapPost("/task-of-object", () => Task.FromResult<object>(new Tally.Add(3)));
            group.MapPost("/interface", IRequest<Tally, long> () => new Tally.Add(3));
        });

        Assert.Equal("3", await app.Client.PostAsync($"/a/{form}").Is(200));
    }

    [Fact]
    public async Task A_result_that_is_no_message_passes_through_and_starts_no_actor()
    {
        await using var app = await Tally.StartAsync(web =>
        {
            var group = web.MapActor<Tally>("/{key}");
            group.MapPost("/{n:int}", object (int n) => n > 0 ? new Tally.Add(n) : Results.Conflict());
            group.MapGet("/text", () => "plain");
            group.MapGet("/error", () => new ActorError(TallyError.Locked));
            group.MapGet("/raw", context => context.Response.WriteAsync("raw"));
        });

        await app.Client.PostAsync("/a/0").Is(409);
        await app.Client.GetAsync("/a/error").IsProblem(400, TallyError.Locked);
        await app.Client.PostAsync("/tallies/a/add/many").Is(400);
        Assert.Equal("plain", await app.Client.GetAsync("/a/text").Is(200));
        Assert.Equal("raw", await app.Client.GetAsync("/a/raw").Is(200));
        Assert.Equal(0, app.ActiveTallies);
        Assert.Equal("1", await app.Client.PostAsync("/a/1").Is(200));
    }

    [Fact]
    public async Task A_registered_actor_needs_no_key_and_takes_messages_for_its_interfaces()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Clerk>("/clerk").MapGet("/{name}", (string name) => new Greet(name)),
            builder => builder.Services.AddActors().AddActor<Clerk>());

        Assert.Equal("\"Hello, Ada\"", await app.Client.GetAsync("/clerk/Ada").Is(200));
    }

    [Fact]
    public async Task A_route_in_nested_actor_groups_belongs_to_the_inner_one()
    {
        await using var app = await Tally.StartAsync(
            web => web.MapActor<Tally>("/{key}").MapActor<Clerk>("/clerk").MapGet("/", (string key) => new Greet(key)),
            builder => builder.Services.AddActors().AddActor<Clerk>());

        Assert.Equal("\"Hello, a\"", await app.Client.GetAsync("/a/clerk").Is(200));
    }

    [Fact]
    public async Task A_filter_on_the_route_sees_the_message_and_one_outside_the_group_sees_the_reply()
    {
        List<object> seen = [];
        await using var app = await Tally.StartAsync(web => web.MapGroup("/outer").AddEndpointFilter(Record)
            .MapActor<Tally>("/{key}").MapPost("/", () => new Tally.Add(4)).AddEndpointFilter(Record));

        await app.Client.PostAsync("/outer/a").Is(200);

        Assert.Equal([new Tally.Add(4), 4L], seen);

        async ValueTask<object> Record(EndpointFilterInvocationContext invocation, EndpointFilterDelegate next)
        {
            seen.Add(await next(invocation));
            return seen[^1];
        }
    }

    [Fact]
    public async Task Concurrent_requests_each_get_their_own_reply()
    {
        await using var app = await Tally.StartAsync();

        var totals = await Task.WhenAll(
            Enumerable.Range(0, 200).Select(_ => app.Client.PostAsync("/tallies/a/add/1").Is(200)));

        Assert.Equal(Enumerable.Range(1, 200), totals.Select(int.Parse).Order());
    }

    [Fact]
    public async Task The_frameworks_validation_and_cors_apply_to_actor_routes()
    {
        await using var app = await Tally.StartAsync(
            web =>
            {
                web.UseCors();
                web.MapActor<Tally>("/{key}").RequireCors(cors => cors.AllowAnyOrigin())
                    .MapPost("/{amount:int}", ([Range(1, 9)] int amount) => new Tally.Add(amount));
            },
            builder => builder.Services.AddValidation().AddCors());
        app.Client.DefaultRequestHeaders.Add("Origin", "https://example.test");

        Assert.Contains("amount", await app.Client.PostAsync("/a/10").Is(400));
        using var problem = await app.Client.PostAsync("/a%2Fb/1");

        Assert.Equal(["*"], problem.Headers.GetValues("Access-Control-Allow-Origin"));
        Assert.Equal(0, app.ActiveTallies);
        using var reply = await app.Client.PostAsync("/a/9");
        Assert.Equal(("9", true), (await reply.Content.ReadAsStringAsync(), reply.Headers.TransferEncodingChunked));
    }

    [Fact]
    public async Task A_request_to_an_idle_actor_allocates_at_most_200_bytes_more_than_a_bare_route()
    {
        await using var app = await Tally.StartAsync(web => web.MapGet("/bare/{key}", () => 0L));
        await app.Client.GetAsync("/tallies/a").Is(200);

        var extra = await Task.Run(async () => await BytesAsync("/tallies/{key}/") - await BytesAsync("/bare/{key}"));

        Assert.InRange(extra, 0, 200);

        async Task<long> BytesAsync(string pattern)
        {
            var endpoint = app.Services.GetRequiredService<EndpointDataSource>().Endpoints
                .OfType<RouteEndpoint>().Single(route => route.RoutePattern.RawText == pattern);
            var context = new DefaultHttpContext { RequestServices = app.Services };
            context.Request.RouteValues["key"] = "a";

            // Only a request that ends on this thread can be counted, and the first few fill pools.
            List<long> counts = [];
            while (counts.Count < 100)
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                var running = endpoint.RequestDelegate(context);
                var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                counts.Add(running.IsCompleted ? allocated : int.MaxValue);
                await running;
            }

            return counts.Min();
        }
    }

    internal interface IGreeter;

    internal sealed record Greet(string Name) : IRequest<IGreeter, string>;

    internal sealed class Clerk : Actor, IGreeter
    {
        protected override Behavior Receive() => new Behavior().Answer((Greet greet) => $"Hello, {greet.Name}");
    }
}
