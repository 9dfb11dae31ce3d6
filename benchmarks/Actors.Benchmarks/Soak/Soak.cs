using System.Globalization;

namespace Benchmarks;

/// <summary>Keeps the demo busy for ten minutes, and prints its memory after each.</summary>
internal static class Soak
{
    const int Minutes = 10;

    /// <summary>By then idle lots leave memory as fast as new ones open.</summary>
    const int SettledAt = 4;

    public static async Task<int> RunAsync(string demo)
    {
        var folder = Directory.CreateTempSubdirectory("actors-soak-");
        var address = $"127.0.0.1:{Ports.Free()}";
        Environment.SetEnvironmentVariable("DOTNET_STARTUP_HOOKS", typeof(Soak).Assembly.Location);
        try
        {
            using var server = new Child(
                "dotnet", demo, "--urls", $"http://{address}",
                $"--ConnectionStrings:Actors=Data Source={Path.Combine(folder.FullName, "soak.db")}");
            await ReadUntilAsync(server, "Now listening on");
            var heaps = await WatchAsync(server, address);
            var growth = heaps[^1] / heaps[SettledAt - 1];
            Console.WriteLine($"\nThe heap at {Minutes} minutes is {growth:0.00}x that at {SettledAt}.");
            return 0;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    static async Task<List<double>> WatchAsync(Child server, string address)
    {
        using var over = new CancellationTokenSource();
        using var crowd = new SoakCrowd(address);
        var running = crowd.RunAsync(over.Token);
        List<double> heaps = [];
        Console.WriteLine("| minute | sockets so far | live heap, MB | resident, MB |\n| --- | --- | --- | --- |");
        while (heaps.Count < Minutes && await Task.WhenAny(running, Task.Delay(TimeSpan.FromMinutes(1))) != running)
        {
            server.WriteLine("");
            var answer = await ReadUntilAsync(server, StartupHook.Answer);
            heaps.Add(long.Parse(answer.AsSpan(StartupHook.Answer.Length), CultureInfo.InvariantCulture) / 1e6);
            Console.WriteLine(
                $"| {heaps.Count} | {crowd.Sockets:N0} | {heaps[^1]:0.0} | {server.ResidentBytes / 1e6:0} |");
        }

        await over.CancelAsync();
        await running;
        return heaps;
    }

    /// <summary>The demo's own log goes to standard error.</summary>
    static async Task<string> ReadUntilAsync(Child server, string start)
    {
        string line;
        while (!(line = (await server.ReadLineAsync()).TrimStart()).StartsWith(start, StringComparison.Ordinal))
        {
            Console.Error.WriteLine(line);
        }

        return line;
    }
}
