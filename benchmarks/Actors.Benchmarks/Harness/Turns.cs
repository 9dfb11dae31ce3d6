using System.Text.Json;

namespace Benchmarks;

/// <summary>
/// Lets the contenders' processes share the machine in short turns. Its speed drifts from second to second, so only
/// loads that alternate quickly can be compared.
/// </summary>
internal static class Turns
{
    const string Waiting = "waiting";

    /// <summary>In a contender's process: gives the machine to the others, until its own turn comes again.</summary>
    public static async Task WaitAsync()
    {
        Console.WriteLine(Waiting);
        await Child.ReadOwnersLineAsync();

        // Back to the thread pool, from the thread that read.
        await Task.Yield();
    }

    /// <summary>Runs a process for each contender, one at any moment, and returns what each has measured.</summary>
    public static async Task<double[][]> RunAsync(Workload workload, string[] contenders)
    {
        var (children, results) = (new Child?[contenders.Length], new double[contenders.Length][]);
        try
        {
            while (results.Contains(null))
            {
                foreach (var i in Enumerable.Range(0, contenders.Length).Where(i => results[i] is null))
                {
                    children[i]?.WriteLine("go");
                    var child = children[i] ??= Child.Of("--measure", workload.Name, contenders[i]);
                    if (await ResultOrWaitAsync(child) is { } result)
                    {
                        (results[i], children[i]) = (result, null);
                        child.Dispose();
                    }
                }
            }
        }
        finally
        {
            Array.ForEach(children, child => child?.Dispose());
        }

        return results;
    }

    public static void Finish(double[] result) => Console.WriteLine($"= {JsonSerializer.Serialize(result)}");

    // Some peers log to the console, so other lines are passed over.
    static async Task<double[]?> ResultOrWaitAsync(Child child)
    {
        while (await child.ReadLineAsync() is var line and not Waiting)
        {
            if (line is ['=', ' ', .. var result])
            {
                return JsonSerializer.Deserialize<double[]>(result);
            }
        }

        return null;
    }
}
