using System.Collections.Concurrent;

namespace Actors.Testing;

/// <summary>Keeps a test's code after each <c>await</c> until the dispatcher picks it, as it would an actor.</summary>
internal sealed class ScenarioContext : SynchronizationContext
{
    readonly ConcurrentQueue<(SendOrPostCallback Callback, object? State)> continuations = new();

    public bool IsReady => !continuations.IsEmpty;

    public Task Start(Func<Task> scenario)
    {
        using var _ = new ContextSwitch(this);
        return scenario();
    }

    public void Resume()
    {
        using var _ = new ContextSwitch(this);
        if (continuations.TryDequeue(out var next))
        {
            next.Callback(next.State);
        }
    }

    public override void Post(SendOrPostCallback d, object? state) => continuations.Enqueue((d, state));

    public override SynchronizationContext CreateCopy() => this;
}
