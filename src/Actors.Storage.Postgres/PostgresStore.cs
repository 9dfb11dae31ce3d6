using System.Data.Common;
using Npgsql;

namespace Actors.Storage.Postgres;

internal sealed class PostgresStore(string? connectionString) : IActorStore, IDisposable
{
    // A server may be set to acknowledge a commit before it is on disk.
    const string InsistOnDisk =
        "SELECT set_config('synchronous_commit', 'local', true) WHERE current_setting('synchronous_commit') = 'off'";

    // Loads come in crowds, and must not take the connection that the write needs.
    readonly NpgsqlDataSource readers = Connect(connectionString, connections: 8);
    readonly NpgsqlDataSource writers = Connect(connectionString, connections: 2);
    volatile bool migrated;

    public bool IsShared => true;

    public async ValueTask<StoredState?> ReadAsync(StateId id, CancellationToken cancellationToken)
    {
        await using var connection = await OpenAsync(readers, cancellationToken).ConfigureAwait(false);
        await using var query = Batch(connection, Command(
            "SELECT version, state_version, state, wake_at FROM actor_state WHERE name = $1 AND key = $2",
            id.Name, id.Key));
        await using var row = await query.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
        return await row.ReadAsync(cancellationToken).ConfigureAwait(false)
            ? new(row.GetInt64(0), row.GetInt32(1), row.GetFieldValue<byte[]>(2), row.IsDBNull(3) ? null : Time(row, 3))
            : null;
    }

    /// <remarks>
    /// A batch is one round trip and one transaction. Every process locks rows in the same order, so none deadlock.
    /// </remarks>
    public async ValueTask<bool[]> WriteAsync(IReadOnlyList<StateWrite> writes, CancellationToken cancellationToken)
    {
        var commands = writes.Select(CommandFor).ToArray();
        var inOrder = writes.Index()
            .OrderBy(entry => entry.Item.Id.Name, StringComparer.Ordinal)
            .ThenBy(entry => entry.Item.Id.Key, StringComparer.Ordinal)
            .Select(entry => commands[entry.Index]);
        await using var connection = await OpenAsync(writers, cancellationToken).ConfigureAwait(false);
        await using var batch = Batch(connection, [Command(InsistOnDisk), .. inOrder]);
        await batch.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        return Array.ConvertAll(commands, command => command.Rows == 1);
    }

    public async ValueTask<IReadOnlyList<StoredAlarm>> FindAlarmsAsync(
        IReadOnlyList<string> names, DateTimeOffset until, int limit, CancellationToken cancellationToken)
    {
        await using var connection = await OpenAsync(readers, cancellationToken).ConfigureAwait(false);
        await using var query = Batch(connection, Command(
            "SELECT name, key, wake_at FROM actor_state WHERE wake_at <= $1 AND name = ANY($2) " +
            "ORDER BY wake_at LIMIT $3",
            until.ToUnixTimeMilliseconds(), names.ToArray(), limit));
        await using var rows = await query.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
        List<StoredAlarm> alarms = [];
        while (await rows.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            alarms.Add(new(new(rows.GetString(0), rows.GetString(1)), Time(rows, 2)));
        }

        return alarms;
    }

    public void Dispose()
    {
        readers.Dispose();
        writers.Dispose();
    }

    static NpgsqlBatchCommand CommandFor(StateWrite write)
    {
        var ((name, key), expected, state) = write;
        if (state is null)
        {
            return expected == 0
                ? Command("SELECT WHERE NOT EXISTS (SELECT FROM actor_state WHERE name = $1 AND key = $2)", name, key)
                : Command("DELETE FROM actor_state WHERE name = $1 AND key = $2 AND version = $3", name, key, expected);
        }

        object?[] row =
            [name, key, state.Version, state.StateVersion, state.Json, state.WakeAt?.ToUnixTimeMilliseconds()];
        return expected == 0
            ? Command("INSERT INTO actor_state VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING", row)
            : Command(
                "UPDATE actor_state SET version = $3, state_version = $4, state = $5, wake_at = $6 " +
                "WHERE name = $1 AND key = $2 AND version = $7",
                [.. row, expected]);
    }

    /// <summary>The one value that may be null is a number.</summary>
    static NpgsqlBatchCommand Command(string sql, params ReadOnlySpan<object?> values)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (var value in values)
        {
            command.Parameters.Add(
                value is null ? new NpgsqlParameter<long?>() : new NpgsqlParameter { Value = value });
        }

        return command;
    }

    static NpgsqlBatch Batch(NpgsqlConnection connection, params ReadOnlySpan<NpgsqlBatchCommand> commands)
    {
        var batch = new NpgsqlBatch(connection);
        foreach (var command in commands)
        {
            batch.BatchCommands.Add(command);
        }

        return batch;
    }

    static DateTimeOffset Time(NpgsqlDataReader row, int column) =>
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));

    static NpgsqlDataSource Connect(string? connectionString, int connections)
    {
        const string Advice = "Give AddPostgresStore or ConnectionStrings:Actors one such as 'Host=...;Database=...'.";
        try
        {
            var builder = new NpgsqlSlimDataSourceBuilder(connectionString).EnableTransportSecurity().EnableArrays();
            var settings = builder.ConnectionStringBuilder;
            var given = new DbConnectionStringBuilder { ConnectionString = settings.ConnectionString };
            settings.MaxPoolSize = given.ContainsKey("Maximum Pool Size") ? settings.MaxPoolSize : connections;
            settings.MaxAutoPrepare = given.ContainsKey("Max Auto Prepare") ? settings.MaxAutoPrepare : 16;
            return builder.Build();
        }
        catch (ArgumentException exception)
        {
            throw new InvalidOperationException(
                $"The connection string is not PostgreSQL's: {exception.Message} {Advice}", exception);
        }
    }

    async ValueTask<NpgsqlConnection> OpenAsync(NpgsqlDataSource source, CancellationToken cancellationToken)
    {
        if (!migrated)
        {
            await Schema.EnsureAsync(source, cancellationToken).ConfigureAwait(false);
            migrated = true;
        }

        return await source.OpenConnectionAsync(cancellationToken).ConfigureAwait(false);
    }
}
