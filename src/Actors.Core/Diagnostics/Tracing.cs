using System.Diagnostics;

namespace Actors;

/// <summary>
/// Carries trace context from a sender to a handler, which gets none of the sender's other ambient state. While
/// nobody listens to the <c>Actors</c> source, it costs one branch.
/// </summary>
internal sealed class Tracing : IDisposable
{
    readonly ActivitySource source = new("Actors");

    public static void End(ActorCell traced)
    {
        Guard(traced, static cell => cell.Extras.Span!.Stop());
        traced.Extras.Span = null;
    }

    public Activity? Capture() => source.HasListeners() ? Activity.Current : null;

    /// <summary>Stands for a span on another node. It is never started, so no listener sees it.</summary>
    public Activity? Resume(string parent) =>
        parent is not "" && source.HasListeners() ? new Activity("").SetParentId(parent) : null;

    /// <summary>The W3C form of a sender's span.</summary>
    public static string? IdOf(Activity? trace) => trace?.Id ?? trace?.ParentId;

    /// <summary>
    /// Handles the cell's envelope under a span, in a context of its own that the next message does not see.
    /// </summary>
    public void Handle(ActorCell traced) => CleanContext.Run(
        state =>
        {
            var cell = (ActorCell)state!;
            Guard(cell, Begin);
            cell.Handle(cell.BehaviorFor(cell.Envelope!));
        },
        traced);

    public void Dispose() => source.Dispose();

    /// <summary>Listeners are the application's code, and one that throws must not take the turn with it.</summary>
    static void Guard(ActorCell cell, Action<ActorCell> step)
    {
        try
        {
            step(cell);
        }
        catch (Exception exception)
        {
            cell.System.Logger.CallbackFailed(exception, nameof(ActivitySource));
        }
    }

    void Begin(ActorCell cell)
    {
        var name = $"{cell.ActorType.Name} {Errors.NameOf(cell.Envelope!.Message)}";
        cell.Extras.Span = source.StartActivity(name, ActivityKind.Consumer, IdOf(cell.Envelope.Trace));
    }
}
