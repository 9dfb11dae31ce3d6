using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Actors;

/// <summary>
/// Follows a message from its sender to the end of its handler, which gets the sender's trace and none of its other
/// ambient state. While nobody listens, a message has no stamp, and its turn pays one branch.
/// </summary>
internal sealed class Telemetry(ActorSystem system) : IDisposable
{
    public const string Name = "Actors";

    readonly ActivitySource source = new(Name);

    public Metrics Metrics { get; } = new(system);

    public bool IsHeard => source.HasListeners() | Metrics.TimesMessages;

    public Stamp? Capture() => IsHeard ? StampOfCurrent() : null;

    /// <summary>For a message from another node, whose wait counts from its arrival here.</summary>
    public Stamp? Resume(string traceParent) => IsHeard
        ? StampOf(ActivityContext.TryParse(traceParent, null, isRemote: true, out var parent) ? parent : default)
        : null;

    /// <summary>Handles the cell's envelope under a span, in a context that the next message does not see.</summary>
    public static void Handle(ActorCell observed) => CleanContext.Run(
        static state =>
        {
            var cell = (ActorCell)state!;
            cell.System.Telemetry.Begin(cell);
            cell.Handle(cell.BehaviorFor(cell.Envelope!));
        },
        observed);

    public void End(ActorCell cell)
    {
        var (span, startedAt) = cell.Extras.Observation!;
        cell.Extras.Observation = null;
        Metrics.Record(Metrics.HandlerDuration, startedAt, cell.ActorType);
        Guard(span, static span => span?.Stop());
    }

    public void Failed(ActorCell cell, Exception exception)
    {
        var type = exception.GetType().FullName;
        cell.ExtrasIfAny?.Observation?.Span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", type);
        Metrics.Count(Metrics.Failures, cell.ActorType, "error.type", type);
    }

    public void Dispose()
    {
        source.Dispose();
        Metrics.Dispose();
    }

    // Inlined, it would have every send clear an ActivityContext on its stack, heard or not.
    [MethodImpl(MethodImplOptions.NoInlining)]
    Stamp StampOfCurrent() => StampOf(Activity.Current?.Context ?? default);

    Stamp StampOf(ActivityContext parent) => new(parent, system.Time.GetTimestamp());

    void Begin(ActorCell cell)
    {
        var stamp = cell.Envelope!.Stamp!;
        Metrics.Record(Metrics.MailboxWait, stamp.SentAt, cell.ActorType);
        cell.Extras.Observation = new(Span: null, system.Time.GetTimestamp());
        if (stamp.Parent != default)
        {
            Guard(cell, static cell => cell.System.Telemetry.StartSpan(cell));
        }
    }

    void StartSpan(ActorCell cell)
    {
        var (actor, message) = (cell.ActorType.Name, Errors.NameOf(cell.Envelope!.Message));
        var span = source.CreateActivity(
            $"{actor} {message}",
            ActivityKind.Consumer,
            cell.Envelope.Stamp!.Parent,
            [new(Metrics.ActorTag, actor), new("message.type", message)]);

        // Kept first, so that it is stopped even if a listener throws as it starts.
        cell.Extras.Observation = cell.Extras.Observation! with { Span = span };
        span?.Start();
    }

    /// <summary>Listeners are the application's code, and one that throws must not take the turn with it.</summary>
    void Guard<TState>(TState state, Action<TState> step)
    {
        try
        {
            step(state);
        }
        catch (Exception exception)
        {
            system.Logger.CallbackFailed(exception, nameof(ActivityListener));
        }
    }
}
