using Microsoft.Extensions.Logging;

namespace Actors.Tests;

/// <summary>Throws over every warning and error.</summary>
internal sealed class BrokenLogger : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId id, TState state, Exception exception, Func<TState, Exception, string> formatter)
    {
        if (logLevel >= LogLevel.Warning)
        {
            throw new IOException("The log's disk is full.");
        }
    }

    public void Dispose()
    {
    }
}
