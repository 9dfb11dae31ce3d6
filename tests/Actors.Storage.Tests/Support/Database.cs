using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;

[assembly: AssemblyFixture(typeof(PostgresServer))]

namespace Actors.Storage.Tests;

/// <summary>An empty database that one test has to itself.</summary>
public abstract class Database : IAsyncLifetime
{
    public string ConnectionString { get; protected set; }

    public abstract ValueTask InitializeAsync();

    public abstract void AddStore(ActorsBuilder actors);

    /// <summary>Fills it from the fixture of a released format.</summary>
    public abstract Task RestoreAsync(int format);

    /// <summary>Runs SQL behind the store's back, and gives the first value that it selects.</summary>
    public async Task<object> RunAsync(string sql)
    {
        await using var connection = Connect();
        await connection.OpenAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        return await command.ExecuteScalarAsync();
    }

    public virtual ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return default;
    }

    protected static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    protected abstract DbConnection Connect();
}

public sealed class SqliteDatabase : Database
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("actors-sqlite-").FullName;

    public string FilePath => Path.Combine(Folder, "actors.db");

    public override ValueTask InitializeAsync()
    {
        ConnectionString = $"Data Source={FilePath}";
        return default;
    }

    public override void AddStore(ActorsBuilder actors) => actors.AddSqliteStore(ConnectionString);

    public override async Task RestoreAsync(int format) =>
        await File.WriteAllBytesAsync(FilePath, await File.ReadAllBytesAsync(Fixture($"format-{format}.sqlite")));

    public override ValueTask DisposeAsync()
    {
        Directory.Delete(Folder, recursive: true);
        return base.DisposeAsync();
    }

    protected override DbConnection Connect() => new SqliteConnection($"{ConnectionString};Pooling=false");
}

public sealed class PostgresDatabase(PostgresServer server) : Database
{
    public override async ValueTask InitializeAsync() => ConnectionString = await server.NewDatabaseAsync();

    public override void AddStore(ActorsBuilder actors) => actors.AddPostgresStore(ConnectionString);

    public override async Task RestoreAsync(int format) =>
        await RunAsync(await File.ReadAllTextAsync(Fixture($"format-{format}.sql")));

    protected override DbConnection Connect() => new NpgsqlConnection($"{ConnectionString};Pooling=false");
}
