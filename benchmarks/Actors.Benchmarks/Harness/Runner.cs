using System.Runtime.InteropServices;
using System.Text.Json;

namespace Benchmarks;

/// <summary>
/// Runs the contenders of each workload in turn, round after round, so that drift hits them all alike.
/// </summary>
internal static class Runner
{
    public static async Task<int> RunAsync(Workload[] all, string[] args)
    {
        var names = args.TakeWhile(arg => !arg.StartsWith('-')).ToArray();
        var settings = new ConfigurationBuilder().AddCommandLine(args[names.Length..]).Build();
        var only = settings["only"]?.Split(',');
        var chosen = all.Where(workload => names is [] || names.Any(workload.Name.StartsWith)).ToArray();
        if (chosen is [] || !int.TryParse(settings["rounds"] ?? "5", out var rounds) || rounds < 1)
        {
            Console.Error.WriteLine("Usage: [workload ...] [--rounds 5] [--only contender,...]\nWorkloads: " +
                string.Join(", ", all.Select(workload => workload.Name)));
            return 2;
        }

        Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, " +
            $"{Environment.ProcessorCount} cores. Medians of {rounds} rounds, with ranges.");
        foreach (var workload in chosen)
        {
            var contenders = workload.Contenders.Where(name => only?.Contains(name) ?? true).ToArray();
            var results = contenders.ToDictionary(name => name, _ => new List<double[]>());
            for (var round = 0; round < rounds; round++)
            {
                foreach (var contender in round % 2 == 0 ? contenders : Enumerable.Reverse(contenders))
                {
                    results[contender].Add(await MeasureAsync(workload, contender));
                }
            }

            Report.Write(workload, results);
        }

        return 0;
    }

    static async Task<double[]> MeasureAsync(Workload workload, string contender)
    {
        using var child = Child.Of("--measure", workload.Name, contender);
        var output = await child.ReadToEndAsync();
        return JsonSerializer.Deserialize<double[]>(output.TrimEnd().Split('\n')[^1])!;
    }
}
