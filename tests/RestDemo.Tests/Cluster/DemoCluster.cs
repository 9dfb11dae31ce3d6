using System.Collections.Concurrent;
using System.Text.Json;
using Actors.Tests;
using Npgsql;

namespace RestDemo.Tests.Cluster;

/// <summary>Three processes of the demo, with a Redis and a PostgreSQL of their own.</summary>
sealed class DemoCluster : IAsyncDisposable
{
    public const int Size = 3;

    readonly PostgresServer postgres = new();
    readonly ConcurrentQueue<DemoProcess> started = [];
    readonly DemoProcess[] nodes = new DemoProcess[Size];
    readonly int[] ports = new int[Size];
    RedisServer redis;
    string database;

    /// <summary>The process that was last started in a place.</summary>
    public DemoProcess this[int node] => nodes[node];

    /// <summary>The last that each process has written.</summary>
    public string Logs => string.Join("\n\n", started.Select(
        node => $"{node.Address}:\n{string.Join('\n', node.Output.Split('\n').TakeLast(40))}"));

    public async Task StartAsync()
    {
        redis = await RedisServer.StartAsync();
        database = await postgres.NewDatabaseAsync();
        await Task.WhenAll(Enumerable.Range(0, Size).Select(StartAsync));
    }

    /// <summary>Starts a node, on the port of the one that it replaces.</summary>
    public async Task StartAsync(int node)
    {
        ports[node] = ports[node] is 0 ? RedisServer.FreePort() : ports[node];
        started.Enqueue(nodes[node] = await DemoProcess.StartAsync(
            $"--ConnectionStrings:Actors={database};Maximum Pool Size=10",
            $"--Actors:Cluster:Port={ports[node]}",
            $"--Actors:Cluster:Redis={redis.ConnectionString}",
            "--Actors:Cluster:ProbeTimeout=00:00:02",
            "--Actors:Storage:AlarmPollInterval=00:00:01"));
    }

    /// <summary>Reads a lot from the database, since asking a node would start its actor.</summary>
    public async Task<LotState> StoredAsync(string key)
    {
        var json = await QueryAsync("SELECT state FROM actor_state WHERE key = $1", key);
        return JsonSerializer.Deserialize<LotState>((byte[])json);
    }

    /// <summary>Writes a lot and tells nobody, like a node that dies between a write and its publication.</summary>
    public Task StoreAsync(LotState lot) => QueryAsync(
        "UPDATE actor_state SET state = $2, version = version + 1 WHERE key = $1",
        lot.Key,
        JsonSerializer.SerializeToUtf8Bytes(lot));

    public async ValueTask DisposeAsync()
    {
        foreach (var node in started)
        {
            await node.DisposeAsync();
        }

        await (redis?.DisposeAsync() ?? default);
        await postgres.DisposeAsync();
    }

    async Task<object> QueryAsync(string sql, params object[] values)
    {
        await using var connection = new NpgsqlConnection(database);
        await connection.OpenAsync();
        await using var query = new NpgsqlCommand(sql, connection);
        query.Parameters.AddRange(values.Select(value => new NpgsqlParameter { Value = value }).ToArray());
        return await query.ExecuteScalarAsync();
    }
}
