namespace Actors;

/// <summary>
/// Logs handlers that run too long, even one that never ends. It looks at the actors now and then, so handling a
/// message reads no clock: a handler that it finds at two looks in a row has run for at least the time between them.
/// </summary>
internal sealed class Watchdog : IDisposable
{
    /// <summary>When a database stalls, every actor does.</summary>
    const int MostLoggedAtOnce = 100;

    readonly ActorSystem system;
    readonly ITimer timer;
    Dictionary<Handling, bool> wasLogged = [];

    public Watchdog(ActorSystem system)
    {
        this.system = system;
        timer = CleanContext.CreateTimer(system.Time, static self => ((Watchdog)self!).Look(), this);
        Arm();
    }

    public void Dispose() => timer.Dispose();

    // Set anew after each look, so that two never overlap or come closer than the threshold.
    void Arm() => timer.Change(system.Options.SlowHandlerThreshold, Timeout.InfiniteTimeSpan);

    void Look()
    {
        Dictionary<Handling, bool> found = [];
        var count = 0;
        foreach (var cell in system.Population.Cells())
        {
            // Read first, so that a race gives a message too low a number, which the next look cannot match.
            var progress = cell.Progress;
            if (cell.Envelope?.Message is { } message)
            {
                var handling = new Handling(cell, progress, message.GetType());
                found[handling] = wasLogged.TryGetValue(handling, out var logged);
                if (found[handling] && !logged && ++count <= MostLoggedAtOnce)
                {
                    system.Logger.SlowHandler(cell, Errors.NameOf(message), system.Options.SlowHandlerThreshold);
                }
            }
        }

        wasLogged = found;
        Arm();
    }

    readonly record struct Handling(ActorCell Cell, ushort Progress, Type Message);
}
