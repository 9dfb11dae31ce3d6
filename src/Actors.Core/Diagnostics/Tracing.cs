using System.Diagnostics;

namespace Actors;

/// <summary>
/// Carries trace context from a sender to a handler, which gets none of the sender's other ambient state. While
/// nobody listens to the <c>Actors</c> source, it costs one branch.
/// </summary>
internal sealed class Tracing : IDisposable
{
    readonly ActivitySource source = new("Actors");

    public static void End(CellExtras extras)
    {
        extras.Span!.Stop();
        extras.Span = null;
    }

    public Activity? Capture() => source.HasListeners() ? Activity.Current : null;

    /// <summary>Handles the cell's envelope under a span, in a context of its own that the next message does not see.</summary>
    public void Handle(ActorCell traced) => CleanContext.Run(
        state =>
        {
            var cell = (ActorCell)state!;
            var name = $"{cell.ActorType.Name} {Errors.NameOf(cell.Envelope!.Message)}";
            cell.Extras.Span = source.StartActivity(name, ActivityKind.Consumer, cell.Envelope.Trace!.Context);
            cell.Handle();
        },
        traced);

    public void Dispose() => source.Dispose();
}
