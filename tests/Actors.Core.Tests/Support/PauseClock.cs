using Microsoft.Extensions.Time.Testing;

namespace Actors.Tests;

/// <summary>A fake clock that reports each delay as it begins, so that a test never moves it too early.</summary>
public sealed class PauseClock : FakeTimeProvider
{
    public Journal<TimeSpan> Pauses { get; } = new();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        if (dueTime > TimeSpan.Zero)
        {
            Pauses.Add(dueTime);
        }

        return timer;
    }

    /// <summary>Lets the next delay pass, and returns its length in seconds.</summary>
    public async Task<double> SitOut()
    {
        var pause = await Pauses.Next();
        Advance(pause);
        return pause.TotalSeconds;
    }
}
