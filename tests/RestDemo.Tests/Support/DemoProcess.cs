using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace RestDemo.Tests;

/// <summary>The built demo, run as a process of its own on a free loopback port, from an unrelated directory.</summary>
public sealed class DemoProcess : IAsyncDisposable
{
    const string Listening = "Now listening on: ";
    const int SigTerm = 15;
    static readonly int SigStop = OperatingSystem.IsLinux() ? 19 : 17;
    static readonly int SigCont = OperatingSystem.IsLinux() ? 18 : 19;
    static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    readonly TaskCompletionSource<Uri> listening = new(TaskCreationOptions.RunContinuationsAsynchronously);
    readonly ConcurrentQueue<string> output = new();
    readonly Database database = new();
    readonly Process process;

    DemoProcess(string folder, string[] args)
    {
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var program = Path.Combine(folder, "RestDemo.dll");
        process = Process.Start(
            new ProcessStartInfo(dotnet, [program, "--urls", "http://127.0.0.1:0", database.Argument, .. args])
            {
                WorkingDirectory = Path.GetTempPath(),
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            });
        process.OutputDataReceived += Record;
        process.ErrorDataReceived += Record;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public Uri Address => Client.BaseAddress;

    /// <summary>A client whose base address is <see cref="Address"/>.</summary>
    public HttpClient Client { get; } = new();

    /// <summary>All that the demo has written so far.</summary>
    public string Output => string.Join('\n', output);

    /// <summary>Returns once the demo listens. If it ends instead, the exception holds its output.</summary>
    /// <param name="args">Its command line, which may replace the free port and the new database.</param>
    public static Task<DemoProcess> StartAsync(params string[] args) => StartInAsync(AppContext.BaseDirectory, args);

    /// <summary>Starts the copy of the demo that lies in a folder.</summary>
    public static async Task<DemoProcess> StartInAsync(string folder, params string[] args)
    {
        var demo = new DemoProcess(folder, args);
        await Task.WhenAny(demo.listening.Task, demo.process.WaitForExitAsync(), Task.Delay(Patience));
        if (!demo.listening.Task.IsCompleted)
        {
            await demo.DisposeAsync();
            throw new InvalidOperationException($"The demo did not start:\n{demo.Output}");
        }

        demo.Client.BaseAddress = await demo.listening.Task;
        return demo;
    }

    /// <summary>Asks the demo to shut down, as a service manager would, and returns its exit code.</summary>
    public Task<int> StopAsync()
    {
        Send(SigTerm);
        return ExitCodeAsync();
    }

    /// <summary>Halts the demo with its connections open, as a long pause of its machine would.</summary>
    public void Freeze() => Send(SigStop);

    public void Resume() => Send(SigCont);

    /// <summary>Waits for the demo to end.</summary>
    public async Task<int> ExitCodeAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return process.ExitCode;
    }

    /// <summary>Ends the demo at once, as a crash would.</summary>
    public async Task KillAsync()
    {
        process.Kill();
        await process.WaitForExitAsync().WaitAsync(Patience);
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Client.Dispose();
        process.Dispose();
        database.Dispose();
    }

    void Send(int signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        Assert.False(process.HasExited, $"The demo has already ended:\n{Output}");
        Assert.Equal(0, Signal(process.Id, signal));
    }

    void Record(object sender, DataReceivedEventArgs line)
    {
        output.Enqueue(line.Data);
        if (line.Data?.Split(Listening) is [_, var address])
        {
            listening.TrySetResult(new(address));
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    static extern int Signal(int processId, int signal);
}
