using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Actors.Tests;

/// <summary>A real Redis on a free loopback port, which persists its data in a temporary folder.</summary>
public sealed class RedisServer : IAsyncDisposable
{
    const string Missing = "Redis is not installed. On Debian: apt-get install redis-server";

    readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("actors-redis-");
    readonly int port = FreePort();
    readonly Process process;

    RedisServer(string program) => process = Process.Start(
        new ProcessStartInfo(program, ["--bind", "127.0.0.1", "--port", $"{port}", "--appendonly", "yes"])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
        });

    public string ConnectionString => $"127.0.0.1:{port}";

    /// <summary>Returns once it accepts connections. If it ends instead, the exception holds its output.</summary>
    public static async Task<RedisServer> StartAsync()
    {
        var program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "redis-server"))
            .FirstOrDefault(File.Exists);
        var server = new RedisServer(Prerequisite.Require(program, Missing));
        var said = new List<string>();
        while (await server.process.StandardOutput.ReadLineAsync() is { } line)
        {
            said.Add(line);
            if (line.Contains("Ready to accept connections", StringComparison.Ordinal))
            {
                _ = server.process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
                return server;
            }
        }

        await server.DisposeAsync();
        throw new InvalidOperationException($"Redis did not start:\n{string.Join('\n', said)}");
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
        folder.Delete(recursive: true);
    }
}
