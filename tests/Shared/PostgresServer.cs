using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Actors.Tests;

/// <summary>
/// A real PostgreSQL in a temporary folder, on a free loopback port. As an assembly fixture, it starts when
/// the first test asks for a database. A test that stops it must not run in parallel with others.
/// </summary>
public sealed class PostgresServer : IAsyncDisposable
{
    const string Missing = "PostgreSQL is not installed. On Debian: apt-get install postgresql";

    static readonly string Programs = FindPrograms();

    readonly Lazy<Task> created;
    string folder;
    int port;
    int databases;
    bool running;

    public PostgresServer() => created = new(CreateAsync);

    /// <summary>The connection string of a new, empty database.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        Prerequisite.Require(Programs, Missing);
        await created.Value;
        var name = $"test{Interlocked.Increment(ref databases)}";
        await RunAsync(Path.Combine(Programs, "createdb"), "-h", "127.0.0.1", "-p", $"{port}", "-U", "postgres", name);
        return $"Host=127.0.0.1;Port={port};Username=postgres;Database={name}";
    }

    /// <summary>Starts it on the same port and data, and waits until it accepts connections.</summary>
    public async Task StartAsync()
    {
        // Only the server crashes, not the machine, so nothing needs fsync. With it, recovery would sync every file.
        var options =
            $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300 -c fsync=off";
        await RunAsync(Path.Combine(Programs, "pg_ctl"), "start", "-w", "-D", "data", "-l", "log", "-o", options);
        running = true;
    }

    /// <summary>Stops it as a crash would: no checkpoint, so the next start recovers from the log.</summary>
    public async Task StopAsync()
    {
        await RunAsync(Path.Combine(Programs, "pg_ctl"), "stop", "-w", "-D", "data", "-m", "immediate");
        running = false;
    }

    public async ValueTask DisposeAsync()
    {
        if (running)
        {
            await StopAsync();
        }

        if (folder is not null)
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    static string FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        return versions.OrderDescending(StringComparer.Ordinal)
            .Select(version => Path.Combine(version, "bin"))
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .FirstOrDefault(candidate => File.Exists(Path.Combine(candidate, "initdb")));
    }

    static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    async Task CreateAsync()
    {
        // It is made by the user that the server runs as, who must own it.
        folder = (await RunAsync("mktemp", "-d", Path.Combine(Path.GetTempPath(), "actors-postgres-XXXXXX"))).Trim();
        await RunAsync(
            Path.Combine(Programs, "initdb"),
            "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N");
        port = FreePort();
        await StartAsync();
    }

    async Task<string> RunAsync(params string[] command)
    {
        // PostgreSQL refuses to run as root.
        string[] line =
            Environment.IsPrivilegedProcess ? ["/usr/sbin/runuser", "-u", "postgres", "--", .. command] : command;
        using var process = Process.Start(new ProcessStartInfo(line[0], line[1..])
        {
            WorkingDirectory = folder ?? Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        var said = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? said[0]
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed: {string.Concat(said)}");
    }
}
