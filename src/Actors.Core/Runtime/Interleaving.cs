namespace Actors;

/// <summary>Async work on an actor whose continuations wait in the mailbox like messages.</summary>
internal sealed class Interleaving(ActorCell cell) : SynchronizationContext, IPossession
{
    readonly IRecipient? sender = SenderFor(cell);

    public ActorCell Cell => cell;

    /// <summary>Whether the instance that started the work has gone.</summary>
    public bool IsOrphaned { get; private set; }

    /// <summary>Whether the work just took an item from a buffer that holds more. See <see cref="Pace"/>.</summary>
    public bool IsBehind { get; set; }

    public bool KeepsAwake => true;

    /// <summary>The sender of the message that the calling code began with.</summary>
    public static IRecipient? SenderFor(ActorCell cell) =>
        Current is Interleaving work ? work.sender : cell.Envelope?.Sender;

    public static void Start(ActorCell cell, Func<Task> work)
    {
        var outer = Current;
        var interleaving = new Interleaving(cell);
        SetSynchronizationContext(interleaving);
        _ = interleaving.RunAsync(work, (cell.Envelope as PromisedEnvelope)?.Pledge);
        SetSynchronizationContext(outer);
    }

    /// <summary>Lets the work of a stopping actor go on, since its stop hook may await it.</summary>
    public static void Unblock(ActorCell cell)
    {
        if (cell is { Phase: Phase.Stopping, Extras.PossessionsIfAny: not null })
        {
            cell.Mailbox.Extract(static envelope => envelope is Continuation).ForEach(cell.Signal);
        }
    }

    /// <remarks>
    /// This pushes and then reads the phase, and the turn sets the phase and then unblocks, each with a fence between.
    /// So no continuation is left behind a stop hook.
    /// </remarks>
    public override void Post(SendOrPostCallback d, object? state)
    {
        // Work that outlives its actor still has to run its finally blocks.
        var continuation = new Continuation(this, d, state);
        if (cell.Phase == Phase.Stopping || !cell.TryEnqueue(continuation))
        {
            cell.Signal(continuation);
        }
        else if (cell.Phase == Phase.Stopping)
        {
            cell.Signal(Signal.Of(this, static (cell, _) => Unblock(cell)));
        }
    }

    public override SynchronizationContext CreateCopy() => this;

    public void End() => IsOrphaned = true;

    async Task RunAsync(Func<Task> work, Pledge? pledge)
    {
        const string Doing = "running interleaved work";
        var possessions = cell.Extras.Possessions;
        var place = possessions.Add(this);
        pledge?.BeginWork();
        try
        {
            await work();
        }
        catch (Exception exception) when (!IsOrphaned && !Supervisor.IsCancelledByExit(cell, exception))
        {
            var error = Supervisor.Failed(cell, Doing, exception);
            pledge?.Answer<object?>(error);
        }
        catch (Exception exception) when (Supervisor.IsCancellation(exception))
        {
            // The expected end of work whose actor is stopping.
        }
        catch (Exception exception)
        {
            cell.System.Logger.ActorFailed(exception, cell, Doing);
            var metrics = cell.System.Telemetry.Metrics;
            metrics.Count(metrics.Failures, cell.ActorType, "error.type", exception.GetType().FullName);
        }
        finally
        {
            possessions.Remove(place);
            pledge?.EndWork();
        }
    }
}
