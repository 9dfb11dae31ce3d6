using System.Runtime.InteropServices;

namespace Benchmarks;

/// <summary>Runs the chosen workloads, with new processes for each round.</summary>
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
                string[] order = [.. round % 2 == 0 ? contenders : Enumerable.Reverse(contenders)];
                foreach (var (contender, result) in order.Zip(await Turns.RunAsync(workload, order)))
                {
                    results[contender].Add(result);
                }
            }

            Report.Write(workload, results);
        }

        return 0;
    }
}
