using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Storage.Tests;

public sealed class SqliteContractTests() : DatabaseContract(new SqliteDatabase());

public sealed class PostgresContractTests(PostgresServer server) : DatabaseContract(new PostgresDatabase(server));

/// <summary>What a store must do beyond <see cref="StoreContract"/> if its data outlives a host.</summary>
public abstract class DatabaseContract(Database database) : StoreContract
{
    public override async ValueTask InitializeAsync()
    {
        await database.InitializeAsync();
        await base.InitializeAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        await database.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Any_valid_key_keeps_its_own_state_for_the_next_host()
    {
        await using (var first = await StartAsync())
        {
            await Task.WhenAll(OddKeys.All.Select((key, i) => first.AddAsync(key, i + 1)));
        }

        await using var next = await StartAsync();
        Assert.Equal(OddKeys.All.Select((_, i) => i + 1L), await Task.WhenAll(OddKeys.All.Select(next.TotalAsync)));
    }

    [Fact]
    public async Task Reading_an_unknown_key_writes_nothing()
    {
        await using (var node = await StartAsync())
        {
            Assert.Equal(0, await node.TotalAsync("nobody"));
        }

        Assert.Equal(0L, await database.RunAsync("SELECT count(*) FROM actor_state"));
    }

    [Fact]
    public async Task Hosts_that_start_at_once_make_the_schema_once()
    {
        await Task.WhenAll(Enumerable.Range(0, 6).Select(i => Task.Run(async () =>
        {
            await using var node = await StartAsync();
            Assert.Equal(1, await node.AddAsync($"{i}"));
        })));

        Assert.Equal(1L, await database.RunAsync("SELECT count(*) FROM actor_format"));
        Assert.Equal(6L, await database.RunAsync("SELECT count(*) FROM actor_state"));
    }

    [Fact]
    public async Task A_host_with_stale_state_gets_a_conflict_and_then_loads_again()
    {
        await using var one = await StartAsync();
        await using var other = await StartAsync();
        await one.AddAsync("a");
        await other.AddAsync("a");

        await one.AddAsync("a", 100).FailsWith(SystemError.StateConflict);

        Assert.Equal(3, await one.AddAsync("a"));
    }

    [Fact]
    public async Task Of_two_hosts_that_write_one_key_only_one_commits_each_version()
    {
        await using var one = await StartAsync();
        await using var other = await StartAsync();

        var results = await Task.WhenAll(RaceAsync(one), RaceAsync(other));

        var totals = results.SelectMany(told => told).Order().ToArray();
        Assert.Equal(Enumerable.Range(1, totals.Length).Select(total => (long)total), totals);
        await using var third = await StartAsync();
        Assert.Equal(totals[^1], await third.TotalAsync("a"));

        static async Task<List<long>> RaceAsync(Node node)
        {
            List<long> told = [];
            for (var i = 0; i < 50; i++)
            {
                try
                {
                    told.Add(await node.AddAsync("a"));
                }
                catch (ActorException exception) when (exception.Error.Code is SystemError.StateConflict)
                {
                }
            }

            return told;
        }
    }

    [Fact]
    public async Task Batches_that_name_the_same_actors_in_opposite_orders_do_not_deadlock()
    {
        await using var one = await StartAsync();
        await using var other = await StartAsync();
        await Task.WhenAll(one.AddAsync("one"), other.AddAsync("other"));
        StoredState state = new(1, 1, "1"u8.ToArray(), null);
        StateWrite[] writes =
            [.. Enumerable.Range(0, 1000).Select(i => new StateWrite(new("x", $"{i}"), 0, state))];

        var outcomes = await Task.WhenAll(
            one.Store.WriteAsync(writes, default).Soon(),
            other.Store.WriteAsync([.. Enumerable.Reverse(writes)], default).Soon());

        Assert.Equal(outcomes[0].Select(won => !won), Enumerable.Reverse(outcomes[1]));
    }

    [Fact]
    public async Task A_newer_format_is_refused_and_left_as_it_is()
    {
        await database.RestoreAsync(1);
        await database.RunAsync("UPDATE actor_format SET version = 99");
        const string Sum = "SELECT sum(version) + (SELECT version FROM actor_format) FROM actor_state";
        var before = await database.RunAsync(Sum);

        await using (var node = await StartAsync())
        {
            var error = await node.AddAsync("a").FailsWith(SystemError.StoreUnavailable);
            Assert.Contains("format 99", error.Message);
            await Assert.ThrowsAsync<NotSupportedException>(
                () => node.Store.WriteAsync([new(new("x", ""), 0, new(1, 1, "1"u8.ToArray(), null))], default).Soon());
        }

        Assert.Equal(before, await database.RunAsync(Sum));
    }

    [Fact]
    public async Task A_database_of_format_1_gives_back_its_keys_and_takes_writes()
    {
        await database.RestoreAsync(1);
        await using var node = await StartAsync();

        var totals = await Task.WhenAll(OddKeys.All.Select(key => node.AddAsync(key, 100)));

        Assert.Equal(OddKeys.All.Select((_, i) => i + 101L), totals);
    }

    [Fact]
    public async Task A_database_of_format_1_wakes_its_overdue_actor_with_upgraded_state()
    {
        await database.RestoreAsync(1);
        var rung = new TaskCompletionSource<(string, Note)>(TaskCreationOptions.RunContinuationsAsynchronously);

        await using var node = await Node.StartAsync(actors =>
        {
            AddStore(actors.AddKeyedActor<Reminder>());
            actors.Services.AddSingleton(rung);
        });

        Assert.Equal(("100%\0\uD800", new Note("water the plants")), await rung.Task.Soon());
    }

    protected override void AddStore(ActorsBuilder actors) => database.AddStore(actors);

    Task<Node> StartAsync() => Node.StartAsync(AddStore);

    sealed record Note(string Text);

    /// <summary>Version 1, which wrote the fixtures, kept a bare string.</summary>
    [DurableState("reminder", Version = 2)]
    sealed class Reminder(TaskCompletionSource<(string, Note)> rung) : DurableActor<Note>
    {
        protected override Behavior Receive() => new();

        protected override Note Upgrade(JsonElement stored, int version) => new(stored.GetString());

        protected override ValueTask OnWakeAsync()
        {
            rung.TrySetResult((Key, State));
            return default;
        }
    }
}
