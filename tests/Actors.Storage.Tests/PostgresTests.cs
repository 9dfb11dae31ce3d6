using System.Net;
using System.Net.Http.Json;
using Actors.Web;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Storage.Tests;

/// <summary>These run alone, because one of them stops the server that the others share.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(PostgresTests))]
public sealed class PostgresTests(PostgresServer server)
{
    [Fact]
    public async Task A_crash_under_load_gives_503_then_recovers_with_nothing_acknowledged_lost()
    {
        var connectionString = await server.NewDatabaseAsync();
        await using var app = await TestApp.StartAsync(
            builder => builder.Services.AddActors().AddKeyedActor<Counter>()
                .AddPostgresStore(connectionString).AddWeb(),
            web => web.MapActor<Counter>("/{key}").MapPost("/", () => new Add(1)));
        var callers = Enumerable.Range(0, 8).Select(i => new Caller(app.Client, $"key{i % 4}")).ToArray();
        var load = Task.WhenAll(callers.Select(caller => caller.RunAsync()));

        await Task.WhenAll(callers.Select(caller => caller.Served.Task)).Soon();
        await server.StopAsync();
        try
        {
            await Task.WhenAny(load, Task.WhenAll(callers.Select(caller => caller.Refused.Task))).Unwrap().Soon();
        }
        finally
        {
            await server.StartAsync();
        }

        await load.Soon();
        await using var next = await Node.StartAsync(actors => actors.AddPostgresStore(connectionString));
        foreach (var key in callers.GroupBy(caller => caller.Key))
        {
            // A total that was acknowledged and then lost would be given out a second time.
            var totals = key.SelectMany(caller => caller.Totals).ToArray();
            Assert.Distinct(totals);
            Assert.Equal(totals.Max(), await next.TotalAsync(key.Key));
        }
    }

    [Fact]
    public async Task A_commit_waits_for_the_disk_even_where_the_server_would_not()
    {
        await using var database = new PostgresDatabase(server);
        await database.InitializeAsync();
        await database.RestoreAsync(1);
        await database.RunAsync(
            "ALTER TABLE actor_state ADD commit_mode text DEFAULT current_setting('synchronous_commit')");
        await using var node = await Node.StartAsync(
            actors => actors.AddPostgresStore($"{database.ConnectionString};Options=-c synchronous_commit=off"));

        await node.AddAsync("new");

        Assert.Equal("local", await database.RunAsync("SELECT commit_mode FROM actor_state WHERE key = 'new'"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("Data Source=actors.db")]
    public async Task A_connection_string_that_names_no_server_fails_start_up(string connectionString)
    {
        var exception = await Assert.ThrowsAsync<InvalidOperationException>(
            () => Node.StartAsync(actors => actors.AddPostgresStore(connectionString)));

        Assert.Contains("ConnectionStrings:Actors", exception.Message);
    }

    /// <summary>Adds to a counter until it has been refused, and then served for a while again.</summary>
    sealed class Caller(HttpClient client, string key)
    {
        const int Stretch = 20;

        public string Key => key;

        public List<long> Totals { get; } = [];

        public TaskCompletionSource Served { get; } = Waiting.Signal();

        public TaskCompletionSource Refused { get; } = Waiting.Signal();

        public async Task RunAsync()
        {
            for (var inARow = 0; !Refused.Task.IsCompleted || inARow < Stretch;)
            {
                using var response = await client.PostAsync(key, null);
                if (response.IsSuccessStatusCode)
                {
                    Totals.Add(await response.Content.ReadFromJsonAsync<long>());
                    _ = ++inARow == Stretch && Served.TrySetResult();
                    continue;
                }

                var problem = await response.Content.ReadAsStringAsync();
                Assert.True(response.StatusCode == HttpStatusCode.ServiceUnavailable, problem);
                Assert.Equal(TimeSpan.FromSeconds(1), response.Headers.RetryAfter.Delta);
                Assert.DoesNotContain("127.0.0.1", problem);
                inARow = 0;
                Refused.TrySetResult();
            }
        }
    }
}
