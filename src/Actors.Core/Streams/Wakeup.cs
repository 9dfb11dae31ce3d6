using System.Threading.Tasks.Sources;

namespace Actors;

/// <summary>Lets one party sleep until a condition may have changed, again and again, without allocating.</summary>
/// <remarks>
/// The sleeper arms and then checks its condition; the waker changes the condition and then checks whether this is
/// armed. Each first step is interlocked, so at least one of them calls <see cref="Set"/>.
/// </remarks>
internal sealed class Wakeup(ActorSystem system) : IValueTaskSource
{
    ManualResetValueTaskSourceCore<bool> core = new() { RunContinuationsAsynchronously = system.Scheduler is null };
    bool armed;

    public bool IsArmed => Volatile.Read(ref armed);

    public ValueTask Arm()
    {
        core.Reset();
        Interlocked.Exchange(ref armed, true);
        return new(this, core.Version);
    }

    public void Set()
    {
        if (IsArmed && Interlocked.Exchange(ref armed, false))
        {
            core.SetResult(true);
        }
    }

    public void GetResult(short token) => core.GetResult(token);

    public ValueTaskSourceStatus GetStatus(short token) => core.GetStatus(token);

    public void OnCompleted(
        Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        core.OnCompleted(continuation, state, token, flags);
}
