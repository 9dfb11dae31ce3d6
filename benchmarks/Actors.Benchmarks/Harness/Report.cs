namespace Benchmarks;

/// <summary>Prints a workload's results as a Markdown table.</summary>
internal static class Report
{
    public static void Write(Workload workload, Dictionary<string, List<double[]>> results)
    {
        var columns = Enumerable.Range(0, workload.Metrics.Length).ToArray();
        var roundCount = results.Values.FirstOrDefault()?.Count ?? 0;
        Console.WriteLine($"\n### {workload.Title} ({roundCount} rounds)\n");
        Row($"`{workload.Name}`", workload.Metrics.Select(metric => metric.Unit));
        Row("---", columns.Select(_ => "---"));
        foreach (var (contender, rounds) in results)
        {
            Row(contender, columns.Select(column => Spread([.. rounds.Select(round => round[column]).Order()])));
        }

        var baselines = workload.Baselines.Where(results.ContainsKey).ToArray();
        if (baselines.Length > 0 && results.TryGetValue(workload.Contenders[0], out var own))
        {
            Row($"**against {(baselines.Length > 1 ? "the best of " : "")}{string.Join(", ", baselines)}**",
                columns.Select(column => Compare(
                    workload.Metrics[column].Comparison,
                    Median(own, column),
                    [.. baselines.Select(name => Median(results[name], column))])));
        }
    }

    static string Compare(Comparison comparison, double own, double[] others) => comparison switch
    {
        Comparison.Rate => $"**{own / others.Max():0.00}x**",
        Comparison.Cost => $"**{own / others.Min():0.00}x**",
        Comparison.Overhead => $"**{(own < others.Min() ? "" : "+")}{Figure(own - others.Min())}**",
        _ => "",
    };

    static double Median(List<double[]> rounds, int column) =>
        Median([.. rounds.Select(round => round[column]).Order()]);

    static double Median(double[] sorted) => (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;

    static string Spread(double[] sorted) => $"{Figure(Median(sorted))} ({Figure(sorted[0])} to {Figure(sorted[^1])})";

    static string Figure(double value) =>
        Math.Abs(value) switch { >= 100 => $"{value:N0}", >= 10 => $"{value:0.0}", _ => $"{value:0.00}" };

    static void Row(string first, IEnumerable<string> cells) =>
        Console.WriteLine($"| {first} | {string.Join(" | ", cells)} |");
}
