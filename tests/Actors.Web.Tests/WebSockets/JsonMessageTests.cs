using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.WebSockets;

public sealed partial class JsonMessageTests
{
    const string Bid = """{"type":"bid","bidderName":"ada","amount":5}""";

    [Theory]
    [InlineData(Bid)]
    [InlineData("""{"bidderName":"ada","extra":{"type":"ping"},"amount":5,"type":"bid"}""")]
    [InlineData("""{"AMOUNT":5,"type":"bid","BidderName":"ada"}""")]
    [InlineData("\uFEFF" + Bid)]
    public async Task A_message_is_read_by_its_type_wherever_that_stands(string json)
    {
        await using var server = await StartAsync();

        Assert.Equal(Bid, await (await server.ConnectAsync()).AskAsync(json));
    }

    [Theory]
    [InlineData("", "not valid JSON")]
    [InlineData("""{"type":"bid",""", "not valid JSON")]
    [InlineData(Bid + "x", "not valid JSON")]
    [InlineData("null", "object with a 'type'")]
    [InlineData("[1]", "object with a 'type'")]
    [InlineData("""{"amount":5}""", "object with a 'type'")]
    [InlineData("""{"type":"sell"}""", "one of: bid, ping")]
    [InlineData("""{"type":7}""", "one of: bid, ping")]
    [InlineData("""{"type":"\ud800"}""", "not valid Unicode")]
    [InlineData("""{"type":"bid","bidderName":"ada","amount":"much"}""", "'amount' field is not valid")]
    [InlineData("""{"type":"bid","bidderName":"ada"}""", "'amount' field is required")]
    [InlineData("""{"type":"bid","bidderName":"ada","amount":-1}""", "valid 'bid' message")]
    [InlineData("""{"type":"ping"}""", "does not handle")]
    public async Task A_bad_message_gets_an_error_in_its_turn_and_the_socket_stays_open(string json, string detail)
    {
        await using var server = await StartAsync();
        var client = await server.ConnectAsync();

        foreach (var message in new[] { Bid, json, Bid })
        {
            await client.SayAsync(message);
        }

        Assert.Equal(Bid, await client.ReadTextAsync());
        var error = JsonElement.Parse(await client.ReadTextAsync());
        Assert.Equal("error", error.GetProperty("type").GetString());
        Assert.Equal("InvalidMessage", error.GetProperty("code").GetString());
        Assert.Contains(detail, error.GetProperty("detail").GetString());
        Assert.Equal(Bid, await client.ReadTextAsync());
    }

    [Fact]
    public async Task The_applications_options_apply_and_need_no_reflection()
    {
        await using var server = await StartAsync(options =>
        {
            options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
            options.TypeInfoResolver = Generated.Default;
        });
        var json = """{"type":"bid","bidder_name":"ada","amount":5}""";

        Assert.Equal(json, await (await server.ConnectAsync()).AskAsync(json));
    }

    [Fact]
    public async Task A_base_that_names_no_messages_fails_at_start_up()
    {
        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            () => SocketServer.StartAsync(app => app.MapWebSocketActor<Mirror>("/ws").WithJsonMessages<Ending>()));

        Assert.Contains("JsonDerivedType", error.Message);
    }

    [Fact]
    public async Task A_publication_is_serialized_once_for_all_sockets_and_anew_each_time()
    {
        await using var server = await StartAsync();
        var clients = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => server.ConnectAsync()));
        await Task.WhenAll(clients.Select(client => client.AskAsync(Bid)));
        var news = new CountsItsReads();

        foreach (var reads in new[] { 1, 2 })
        {
            server.System.Groups["news"].Publish(news);

            var received = await Task.WhenAll(clients.Select(client => client.ReadTextAsync()));
            Assert.All(received, json => Assert.Equal($$"""{"reads":{{reads}}}""", json));
        }
    }

    static Task<SocketServer> StartAsync(Action<JsonSerializerOptions> configure = null) => SocketServer.StartAsync(
        app => app.MapWebSocketActor<Mirror>("/ws").WithJsonMessages<Command>(),
        builder => builder.Services.ConfigureHttpJsonOptions(json => configure?.Invoke(json.SerializerOptions)));

    [JsonDerivedType(typeof(PlaceBid), "bid")]
    [JsonDerivedType(typeof(Ping), "ping")]
    internal record Command;

    internal sealed record PlaceBid(string BidderName) : Command
    {
        [JsonRequired]
        public int Amount { get; set => field = value >= 0 ? value : throw new ArgumentException("A secret."); }
    }

    internal sealed record Ping : Command;

    [JsonSerializable(typeof(Command))]
    internal sealed partial class Generated : JsonSerializerContext;

    sealed class CountsItsReads
    {
        int reads;

        public int Reads => Interlocked.Increment(ref reads);
    }

    sealed class Mirror : WebSocketActor
    {
        protected override ValueTask OnStartAsync()
        {
            Join("news");
            return ValueTask.CompletedTask;
        }

        protected override Behavior Receive() => new Behavior()
            .On((PlaceBid bid) => Socket.SendJson(bid))
            .On((CountsItsReads news) => Socket.SendJson(news));
    }
}
