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

    public long ResidentBytes
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64;
        }
    }

    string Command => string.Join(' ', process.StartInfo.ArgumentList);

    /// <summary>This program again.</summary>
    public static Child Of(params string[] args) => new("dotnet", [typeof(Child).Assembly.Location, .. args]);

    /// <summary>In a child: completes when the process that started it has gone.</summary>
    public static Task OrphanedAsync() => OnOwnThread(Console.In.ReadToEnd);

    /// <summary>In a child: completes when its owner writes a line, or has gone.</summary>
    public static Task ReadOwnersLineAsync() => OnOwnThread(Console.In.ReadLine);

    public void WriteLine(string line) => process.StandardInput.WriteLine(line);

    public async Task<string> ReadLineAsync() => await process.StandardOutput.ReadLineAsync().WaitAsync(Patience)
        ?? throw new InvalidOperationException($"'{Command}' ended early.");

    public async Task<string> ReadToEndAsync()
    {
        var output = await process.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"'{Command}' failed.\n{output}");
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    static Task<string?> OnOwnThread(Func<string?> read) =>
        Task.Factory.StartNew(read, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
