using System.ComponentModel;
using System.Diagnostics;

namespace Benchmarks;

/// <summary>A process that is bounded in time, and ends with its owner.</summary>
internal sealed class Child : IDisposable
{
    static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    readonly Process process;

    public Child(string program, params string[] args)
    {
        try
        {
            process = Process.Start(
                new ProcessStartInfo(program, args) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        }
        catch (Win32Exception exception)
        {
            throw new InvalidOperationException($"This workload needs the program '{program}' on the PATH.", exception);
        }
    }

    /// <summary>This program again.</summary>
    public static Child Of(params string[] args) => new("dotnet", [typeof(Child).Assembly.Location, .. args]);

    /// <summary>In a child: completes when the process that started it has gone.</summary>
    public static Task OrphanedAsync() =>
        Task.Factory.StartNew(Console.In.ReadToEnd, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public async Task<string> ReadLineAsync() => await process.StandardOutput.ReadLineAsync().WaitAsync(Patience)
        ?? throw new InvalidOperationException("A process ended before it was ready.");

    public async Task<string> ReadToEndAsync()
    {
        var output = await process.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException(
                $"'{string.Join(' ', process.StartInfo.ArgumentList)}' failed.\n{output}");
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
