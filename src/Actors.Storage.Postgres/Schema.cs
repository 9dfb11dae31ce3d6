using Npgsql;

namespace Actors.Storage.Postgres;

/// <summary>Brings a database to the current format, in the first schema of the connection's search path.</summary>
internal static class Schema
{
    /// <summary>The key of the advisory lock: "actors" in ASCII.</summary>
    const long Lock = 0x6163746F7273;

    /// <summary>Step n makes format n + 1 of format n. A released step never changes.</summary>
    static readonly string[] Steps =
    [
        """
        CREATE TABLE actor_format (version integer NOT NULL);
        INSERT INTO actor_format VALUES (0);
        CREATE TABLE actor_state (
            name text COLLATE "C" NOT NULL,
            key text COLLATE "C" NOT NULL,
            version bigint NOT NULL,
            state_version integer NOT NULL,
            state bytea NOT NULL,
            wake_at bigint,
            PRIMARY KEY (name, key)
        );
        CREATE INDEX actor_alarms ON actor_state (wake_at) WHERE wake_at IS NOT NULL;
        """,
    ];

    public static async Task EnsureAsync(NpgsqlDataSource source, CancellationToken cancellationToken)
    {
        await using var connection = await source.OpenConnectionAsync(cancellationToken).ConfigureAwait(false);
        await using var transaction = await connection.BeginTransactionAsync(cancellationToken).ConfigureAwait(false);

        // Of two processes that start at once, the second waits here and then finds the work done.
        await RunAsync($"SELECT pg_advisory_xact_lock({Lock})").ConfigureAwait(false);
        const string HasFormat =
            "SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'actor_format'";
        var format = await RunAsync(HasFormat).ConfigureAwait(false) is null
            ? 0
            : (int)(await RunAsync("SELECT version FROM actor_format").ConfigureAwait(false))!;
        if (format > Steps.Length)
        {
            throw new NotSupportedException(
                $"The database has format {format}, but this version reads up to {Steps.Length}. " +
                "Upgrade Actors.Storage.Postgres.");
        }

        for (; format < Steps.Length; format++)
        {
            await RunAsync($"{Steps[format]} UPDATE actor_format SET version = {format + 1}").ConfigureAwait(false);
        }

        await transaction.CommitAsync(cancellationToken).ConfigureAwait(false);

        async Task<object?> RunAsync(string sql)
        {
            await using var command = new NpgsqlCommand(sql, connection, transaction);
            return await command.ExecuteScalarAsync(cancellationToken).ConfigureAwait(false);
        }
    }
}
