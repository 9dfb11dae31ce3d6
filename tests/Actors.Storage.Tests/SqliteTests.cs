using System.Reflection;
using Microsoft.Data.Sqlite;

namespace Actors.Storage.Tests;

public sealed class SqliteTests : IAsyncLifetime
{
    readonly SqliteDatabase database = new();

    public ValueTask InitializeAsync() => database.InitializeAsync();

    public ValueTask DisposeAsync() => database.DisposeAsync();

    [Fact]
    public async Task The_default_is_a_fully_synchronous_file_in_the_content_root()
    {
        await using var node = await Node.StartAsync(actors => actors.AddSqliteStore(), database.Folder);

        await node.AddAsync("a");

        Assert.Equal(1L, await database.RunAsync("SELECT count(*) FROM actor_state"));
        Assert.Equal("wal", Pragma(node, "journal_mode"));
        Assert.Equal(2L, Pragma(node, "synchronous"));
    }

    [Fact]
    public async Task A_full_disk_fails_the_write_and_loses_nothing_acknowledged()
    {
        await using var node = await Node.StartAsync(database.AddStore);
        await node.AddAsync("a", 5);
        Pragma(node, "max_page_count = 1");
        var needsPages = new string('\0', 512);

        var error = await node.AddAsync(needsPages).FailsWith(SystemError.StoreUnavailable);

        Assert.Contains("disk is full", error.Message);

        // The limit ends with the connection that failed, as though space had been freed.
        Assert.Equal(1, await node.AddAsync(needsPages));
        Assert.Equal(6, await node.AddAsync("a"));
    }

    [Fact]
    public async Task A_read_only_database_answers_reads_and_fails_writes()
    {
        await database.RestoreAsync(1);
        await using var node = await Node.StartAsync(
            actors => actors.AddSqliteStore($"{database.ConnectionString};Mode=ReadOnly"));

        var error = await node.AddAsync("a").FailsWith(SystemError.StoreUnavailable);

        Assert.Contains("readonly", error.Message);
        Assert.Equal(1, await node.TotalAsync("a"));
    }

    [Fact]
    public async Task A_read_only_copy_without_a_write_ahead_log_can_be_read()
    {
        await database.RestoreAsync(1);
        await database.RunAsync("PRAGMA journal_mode = DELETE");

        await using var node = await Node.StartAsync(
            actors => actors.AddSqliteStore($"{database.ConnectionString};Mode=ReadOnly"));

        Assert.Equal(1, await node.TotalAsync("a"));
    }

    [Fact]
    public async Task A_file_that_is_no_database_is_left_as_it_is()
    {
        var text = new string('x', 5000);
        await File.WriteAllTextAsync(database.FilePath, text);
        await using var node = await Node.StartAsync(database.AddStore);

        var error = await node.AddAsync("a").FailsWith(SystemError.StoreUnavailable);

        Assert.Contains("not a database", error.Message);
        Assert.Equal(text, await File.ReadAllTextAsync(database.FilePath));
    }

    [Fact]
    public async Task A_missing_folder_is_named_in_the_error()
    {
        var path = Path.Combine(database.Folder, "missing", "actors.db");
        await using var node = await Node.StartAsync(actors => actors.AddSqliteStore($"Data Source={path}"));

        var error = await node.AddAsync("a").FailsWith(SystemError.StoreUnavailable);

        Assert.Contains(path, error.Message);
    }

    [Theory]
    [InlineData("Data Source=:memory:")]
    [InlineData("Data Source=a;Mode=Memory")]
    [InlineData("Data Source=file::memory:")]
    [InlineData("Data Source=file:a?mode=memory")]
    [InlineData("Cache=Shared")]
    [InlineData("Host=127.0.0.1")]
    public async Task A_connection_string_that_names_no_file_fails_start_up(string connectionString)
    {
        var exception = await Assert.ThrowsAsync<InvalidOperationException>(
            () => Node.StartAsync(actors => actors.AddSqliteStore(connectionString)));

        Assert.Contains("Data Source=actors.db", exception.Message);
    }

    /// <summary>These settings belong to a connection, so only the store's own can show or change them.</summary>
    static object Pragma(Node node, string pragma)
    {
        using var command = new SqliteCommand(
            $"PRAGMA {pragma}", (SqliteConnection)Field(Field(node.Store, "writer"), "connection"));
        return command.ExecuteScalar();

        static object Field(object owner, string name) =>
            owner.GetType().GetField(name, BindingFlags.Instance | BindingFlags.NonPublic).GetValue(owner);
    }
}
