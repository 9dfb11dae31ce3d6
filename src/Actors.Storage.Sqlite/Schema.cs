namespace Actors.Storage.Sqlite;

/// <summary>Brings a database to the current format. Its tables may share a file with the application's own.</summary>
internal static class Schema
{
    /// <summary>Step n makes format n + 1 of format n. A released step never changes.</summary>
    static readonly string[] Steps =
    [
        """
        CREATE TABLE actor_format (version INTEGER NOT NULL);
        INSERT INTO actor_format VALUES (0);
        CREATE TABLE actor_state (
            name TEXT NOT NULL,
            key TEXT NOT NULL,
            version INTEGER NOT NULL,
            state_version INTEGER NOT NULL,
            state BLOB NOT NULL,
            wake_at INTEGER,
            PRIMARY KEY (name, key)
        ) WITHOUT ROWID;
        CREATE INDEX actor_alarms ON actor_state (wake_at) WHERE wake_at IS NOT NULL;
        """,
    ];

    public static void Ensure(Session session)
    {
        // A file in a newer format is not touched, and one that is up to date need not be writable.
        var current = FormatOf(session) == Steps.Length;
        if (!session.IsReadOnly && session.Command("PRAGMA journal_mode").ExecuteScalar() is not "wal")
        {
            session.Command("PRAGMA journal_mode = WAL").ExecuteNonQuery();
        }

        if (current)
        {
            return;
        }

        // Of two processes that start at once, the second waits here and then finds the work done.
        session.Command("BEGIN IMMEDIATE").ExecuteNonQuery();
        foreach (var step in Steps[FormatOf(session)..])
        {
            session.Command(step).ExecuteNonQuery();
        }

        session.Command("UPDATE actor_format SET version = $1", Steps.Length).ExecuteNonQuery();
        session.Command("COMMIT").ExecuteNonQuery();
    }

    static int FormatOf(Session session)
    {
        var format = session.Command("SELECT 1 FROM sqlite_schema WHERE name = 'actor_format'").ExecuteScalar() is null
            ? 0
            : (long)session.Command("SELECT version FROM actor_format").ExecuteScalar()!;
        return format <= Steps.Length ? (int)format : throw new NotSupportedException(
            $"The database has format {format}, but this version reads up to {Steps.Length}. " +
            "Upgrade Actors.Storage.Sqlite.");
    }
}
