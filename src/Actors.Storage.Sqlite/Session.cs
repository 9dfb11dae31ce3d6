using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace Actors.Storage.Sqlite;

/// <summary>
/// A connection, its prepared statements, and a thread for them, since every call into SQLite blocks. After a failure
/// the connection is closed, which rolls back, and the next call opens a new one.
/// </summary>
internal sealed class Session : IDisposable
{
    /// <summary>How long to wait for another process's lock.</summary>
    const int BusySeconds = 5;

    readonly BlockingCollection<Action> calls = [];
    readonly Dictionary<string, SqliteCommand> commands = [];
    readonly SqliteConnectionStringBuilder settings;
    readonly Thread thread;
    SqliteConnection? connection;

    public Session(SqliteConnectionStringBuilder settings)
    {
        this.settings = settings;
        thread = new(Serve) { IsBackground = true, Name = "Actors SQLite" };
        thread.UnsafeStart();
    }

    public bool IsReadOnly => settings.Mode == SqliteOpenMode.ReadOnly;

    /// <summary>A cancelled caller stops waiting at once. Its call is skipped, unless it has already begun.</summary>
    public ValueTask<T> RunAsync<T>(Func<Session, T> call, CancellationToken cancellationToken)
    {
        var outcome = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        calls.Add(
            () =>
            {
                if (!cancellationToken.IsCancellationRequested)
                {
                    Run(call, outcome);
                }
            },
            cancellationToken);
        return new(outcome.Task.WaitAsync(cancellationToken));
    }

    /// <summary>The statement, with its parameters $1, $2 and so on set. It belongs to the session.</summary>
    public SqliteCommand Command(string sql, params ReadOnlySpan<object?> values)
    {
        if (!commands.TryGetValue(sql, out var command))
        {
            commands[sql] = command = new(sql, connection) { CommandTimeout = BusySeconds };
            for (var i = 1; i <= values.Length; i++)
            {
                command.Parameters.Add(new SqliteParameter { ParameterName = $"${i}" });
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        }

        return command;
    }

    public void Dispose()
    {
        calls.CompleteAdding();
        thread.Join();
    }

    void Serve()
    {
        foreach (var call in calls.GetConsumingEnumerable())
        {
            call();
        }

        Close();
    }

    void Run<T>(Func<Session, T> call, TaskCompletionSource<T> outcome)
    {
        try
        {
            if (connection is null)
            {
                Open();
            }

            outcome.SetResult(call(this));
        }
        catch (Exception exception)
        {
            Close();
            outcome.SetException(exception);
        }
    }

    void Open()
    {
        connection = new(settings.ConnectionString);
        try
        {
            connection.Open();
        }
        catch (SqliteException exception)
        {
            throw new IOException($"Cannot open '{settings.DataSource}'. {exception.Message}", exception);
        }

        // With FULL, a commit returns only when the log is on disk. fullfsync makes that true on macOS as well.
        Command($"PRAGMA busy_timeout = {BusySeconds * 1000}; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")
            .ExecuteNonQuery();
        Schema.Ensure(this);
    }

    void Close()
    {
        foreach (var command in commands.Values)
        {
            command.Dispose();
        }

        commands.Clear();
        connection?.Dispose();
        connection = null;
    }
}
