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
        int? askedRounds = int.TryParse(settings["rounds"], out var number) && number > 0 ? number : null;
        if (chosen is [] || (askedRounds is null && settings["rounds"] is not null))
        {
            Console.Error.WriteLine("Usage: [workload ...] [--rounds count] [--only contender,...]\nWorkloads: " +
                string.Join(", ", all.Select(workload => workload.Name)));
            return 2;
        }

        Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, " +
            $"{Environment.ProcessorCount} cores. Medians, with ranges.");
        foreach (var workload in chosen)
        {
            var contenders = workload.Contenders.Where(name => only?.Contains(name) ?? true).ToArray();
            var results = contenders.ToDictionary(name => name, _ => new List<double[]>());
            for (var round = 0; round < (askedRounds ?? workload.Rounds); round++)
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
