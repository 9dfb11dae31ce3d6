using Actors;
using Microsoft.Data.Sqlite;

namespace Benchmarks;

/// <summary>
/// Durable counters, beside one commit for each request. Both use SQLite with WAL, fully synchronous.
/// </summary>
internal static class StorageWorkloads
{
    const string Singly = "one commit a request";
    const int Callers = 64;

    public static IEnumerable<Workload> All =>
        [Of("durable-key", "one key", 1), Of("durable-keys", "10,000 keys", 10_000)];

    static Workload Of(string name, string spread, int keys) => new(
        name, $"Durable increments, {Callers} callers, {spread}", [new("thousands a second", Comparison.Rate)],
        [Workload.Ours, Singly], [Singly], contender => MeasureAsync(contender, keys));

    static async Task<double[]> MeasureAsync(string contender, int keys)
    {
        var folder = Directory.CreateTempSubdirectory("actors-benchmark-");
        try
        {
            var database = $"Data Source={Path.Combine(folder.FullName, "counters.db")};Pooling=False";
            using var connection = new SqliteConnection(database);
            using var host = contender == Singly
                ? null
                : await Hosts.StartAsync(actors => actors.AddKeyedActor<DurableCounter>().AddSqliteStore(database));
            var increment = host is null ? CommitSingly(connection) : Through(host);
            var names = Enumerable.Range(0, keys).Select(key => $"{key}").ToArray();
            var made = 0;
            await LoadAsync(keys);
            var (perSecond, _) = await Measure.RateAsync(host is null ? 6_400 : 128_000, turns: 1, LoadAsync);

            // What was acknowledged is in the file, as another connection finds it.
            connection.Open();
            using var sum =
                new SqliteCommand("SELECT sum(CAST(CAST(state AS TEXT) AS INTEGER)) FROM actor_state", connection);
            Measure.Check((long)sum.ExecuteScalar()!, made);
            return [perSecond / 1000];

            Task LoadAsync(int requests) => Task.WhenAll(Enumerable.Range(0, Callers).Select(_ => Task.Run(async () =>
            {
                for (var i = 0; i < requests / (double)Callers; i++)
                {
                    await increment(names[Interlocked.Increment(ref made) * 7919L % keys]);
                }
            })));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    static Func<string, ValueTask<long>> Through(IHost host)
    {
        var counters = host.Services.GetRequiredService<KeyedActors<DurableCounter>>();
        return key => counters[key].RequestAsync(new Count());
    }

    static Func<string, ValueTask<long>> CommitSingly(SqliteConnection connection)
    {
        connection.Open();
        const string Schema = "CREATE TABLE actor_state (key TEXT PRIMARY KEY, state INTEGER) WITHOUT ROWID";
        using var setUp =
            new SqliteCommand($"PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; {Schema}", connection);
        setUp.ExecuteNonQuery();
        var upsert = new SqliteCommand(
            "INSERT INTO actor_state VALUES ($key, 1) ON CONFLICT DO UPDATE SET state = state + 1", connection);
        var parameter = upsert.Parameters.Add("$key", SqliteType.Text);
        var turn = new SemaphoreSlim(1);
        return async key =>
        {
            await turn.WaitAsync();
            parameter.Value = key;
            var changed = upsert.ExecuteNonQuery();
            turn.Release();
            return changed;
        };
    }

    sealed record Count : IRequest<DurableCounter, long>;

    sealed class DurableCounter : DurableActor<long>
    {
        protected override Behavior Receive() => new Behavior().Answer((Count _) => ++State);
    }
}
