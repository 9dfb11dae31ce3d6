using Actors.Tests;
using PuppeteerSharp;

namespace RestDemo.Tests.Browser;

/// <summary>The system's Chromium, headless, started once for a class of tests.</summary>
public sealed class Chromium : IAsyncLifetime
{
    const string Missing = "These tests need the program 'chromium' on the PATH.";

    IBrowser? browser;

    public async ValueTask InitializeAsync()
    {
        if (Find() is { } path)
        {
            browser = await Puppeteer.LaunchAsync(new LaunchOptions
            {
                ExecutablePath = path,
                Headless = true,
                // Chromium's sandbox refuses to run as root.
                Args = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [],
            });
        }
    }

    /// <summary>The browser. Where there is none the test is skipped, or fails under CI=true.</summary>
    internal IBrowser Require() => Prerequisite.Require(browser, Missing);

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? default;

    static string? Find() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.Combine(folder, "chromium"))
        .FirstOrDefault(File.Exists);
}
