using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

namespace Actors.Storage.Sqlite;

/// <summary>
/// One connection writes and another reads, so that loading an actor does not wait for the disk to sync.
/// </summary>
internal sealed class SqliteStore : IActorStore, IDisposable
{
    readonly Session reader;
    readonly Session writer;

    public SqliteStore(string? connectionString, string contentRoot)
    {
        var settings = Parse(connectionString, contentRoot);
        (reader, writer) = (new(settings), new(settings));
    }

    public bool IsShared => false;

    public ValueTask<StoredState?> ReadAsync(StateId id, CancellationToken cancellationToken) => reader.RunAsync(
        session =>
        {
            using var row = session.Command(
                "SELECT version, state_version, state, wake_at FROM actor_state WHERE name = $1 AND key = $2",
                id.Name, id.Key).ExecuteReader();
            return row.Read()
                ? new StoredState(
                    row.GetInt64(0), row.GetInt32(1), row.GetFieldValue<byte[]>(2),
                    row.IsDBNull(3) ? null : Time(row, 3))
                : null;
        },
        cancellationToken);

    public ValueTask<bool[]> WriteAsync(
        IReadOnlyList<StateWrite> writes, CancellationToken cancellationToken) => writer.RunAsync(
        session =>
        {
            session.Command("BEGIN IMMEDIATE").ExecuteNonQuery();
            bool[] outcomes = [.. writes.Select(write => Write(session, write))];
            session.Command("COMMIT").ExecuteNonQuery();
            return outcomes;
        },
        cancellationToken);

    public ValueTask<IReadOnlyList<StoredAlarm>> FindAlarmsAsync(
        IReadOnlyList<string> names, DateTimeOffset until, int limit, CancellationToken cancellationToken) =>
        reader.RunAsync<IReadOnlyList<StoredAlarm>>(
            session =>
            {
                using var rows = session.Command(
                    """
                    SELECT name, key, wake_at FROM actor_state INDEXED BY actor_alarms
                    WHERE wake_at <= $1 AND +name IN (SELECT value FROM json_each($2)) ORDER BY wake_at LIMIT $3
                    """,
                    until.ToUnixTimeMilliseconds(),
                    new JsonArray([.. names.Select(name => JsonValue.Create(name))]).ToJsonString(),
                    limit).ExecuteReader();
                List<StoredAlarm> alarms = [];
                while (rows.Read())
                {
                    alarms.Add(new(new(rows.GetString(0), rows.GetString(1)), Time(rows, 2)));
                }

                return alarms;
            },
            cancellationToken);

    public void Dispose()
    {
        reader.Dispose();
        writer.Dispose();
    }

    static bool Write(Session session, StateWrite write)
    {
        var ((name, key), expected, state) = write;
        if (state is null)
        {
            return expected == 0
                ? session.Command("SELECT 1 FROM actor_state WHERE name = $1 AND key = $2", name, key)
                    .ExecuteScalar() is null
                : session.Command(
                    "DELETE FROM actor_state WHERE name = $1 AND key = $2 AND version = $3", name, key, expected)
                    .ExecuteNonQuery() == 1;
        }

        var sql = expected == 0
            ? "INSERT INTO actor_state VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING"
            : "UPDATE actor_state SET version = $3, state_version = $4, state = $5, wake_at = $6 " +
              "WHERE name = $1 AND key = $2 AND version = $7";
        var wakeAt = state.WakeAt?.ToUnixTimeMilliseconds();
        return session.Command(
            sql, name, key, state.Version, state.StateVersion, state.Json.ToArray(), wakeAt, expected)
            .ExecuteNonQuery() == 1;
    }

    static DateTimeOffset Time(SqliteDataReader row, int column) =>
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));

    static SqliteConnectionStringBuilder Parse(string? connectionString, string contentRoot)
    {
        const string Advice = "Give AddSqliteStore or ConnectionStrings:Actors a file, as in 'Data Source=actors.db'.";
        SqliteConnectionStringBuilder settings;
        try
        {
            settings = string.IsNullOrEmpty(connectionString)
                ? new() { DataSource = Path.Combine(contentRoot, "actors.db") }
                : new(connectionString);
        }
        catch (ArgumentException exception)
        {
            throw new InvalidOperationException(
                $"The connection string is not SQLite's: {exception.Message} {Advice}", exception);
        }

        settings.Pooling = false;
        return settings.Mode == SqliteOpenMode.Memory
            || settings.DataSource.Split('?')[0] is "" or ":memory:" or "file:" or "file::memory:"
            || settings.DataSource.Split('?', '&').Any(part => part is "mode=memory" or "vfs=memdb")
            ? throw new InvalidOperationException($"An SQLite database without a file keeps nothing. {Advice}")
            : settings;
    }
}
