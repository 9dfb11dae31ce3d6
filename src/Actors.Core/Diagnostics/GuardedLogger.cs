using Microsoft.Extensions.Logging;

namespace Actors;

/// <summary>
/// Loses an entry that a log provider throws over, as on a full disk. The runtime logs in the middle of turns, batches
/// and timer callbacks, where an exception would wedge an actor or end the process.
/// </summary>
internal sealed class GuardedLogger(ILogger inner) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => inner.BeginScope(state);

    // The entry's own level is checked inside Log, under the guard.
    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        try
        {
            if (inner.IsEnabled(logLevel))
            {
                inner.Log(logLevel, eventId, state, exception, formatter);
            }
        }
        catch (Exception)
        {
            // There is nowhere left to report it.
        }
    }
}
