using System.Diagnostics;
using System.Runtime;

namespace Benchmarks;

internal static class Measure
{
    public static long Heap => GC.GetTotalMemory(forceFullCollection: true);

    /// <summary>
    /// Warms up with small runs, and then does so many operations in each of its turns. Returns operations per second
    /// and bytes allocated per operation.
    /// </summary>
    public static async Task<(double PerSecond, double Bytes)> RateAsync(int operations, int turns, Func<int, Task> run)
    {
        await WarmUpAsync(() => run(operations / 200));
        GC.Collect();
        var (seconds, bytes, total) = (0.0, 0L, (double)operations * turns);
        for (var turn = 0; turn < turns; turn++)
        {
            await Turns.WaitAsync();
            var (allocated, start) = (GC.GetTotalAllocatedBytes(precise: true), Stopwatch.GetTimestamp());
            await run(operations);
            seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
            bytes += GC.GetTotalAllocatedBytes(precise: true) - allocated;
        }

        return (total / seconds, bytes / total);
    }

    public static Task WarmUpAsync(Func<Task> run) => WarmUpAsync(
        () => RepeatAsync(TimeSpan.FromSeconds(0.5), run), () => Task.FromResult(JitInfo.GetCompiledMethodCount()));

    /// <summary>Repeats a load until the JIT compiler has been all but idle during one, or thirty times.</summary>
    public static async Task WarmUpAsync(Func<Task> load, Func<Task<long>> compiledMethods)
    {
        var before = 0L;
        for (var round = 0; round < 30 && await compiledMethods() is var now && now - before > 12; round++)
        {
            before = now;
            await load();
        }
    }

    /// <summary>Returns the number of runs.</summary>
    public static async Task<int> RepeatAsync(TimeSpan duration, Func<Task> run)
    {
        var runs = 0;
        for (var start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < duration; runs++)
        {
            await run();
        }

        return runs;
    }

    public static double Percentile(IEnumerable<double> values, double share)
    {
        var sorted = values.Order().ToArray();
        return sorted[(int)((sorted.Length - 1) * share)];
    }

    public static void Check(long actual, long expected)
    {
        if (actual != expected)
        {
            Check(false, $"{actual} is not {expected}");
        }
    }

    public static void Check(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"A wrong result: {otherwise}.");
        }
    }
}
