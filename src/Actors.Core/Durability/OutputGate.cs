using Actors.Storage;

namespace Actors;

/// <summary>
/// Holds what a durable actor says until the state that it had then is on disk. Output passes through three lists, each
/// behind a later state than the next: that of the running handler, that of the next write, and that of the write
/// under way. It always joins the earliest list whose state it may have seen, so it leaves in order.
/// </summary>
/// <remarks>The actor's turn, the writer and the holders of its promises all come here, under the lock.</remarks>
internal sealed class OutputGate(ActorCell cell, IDurable actor, StateSlot slot)
{
    readonly Lock gate = new();
    readonly List<Output> tentative = [];
    List<Output> staged = [];
    List<Output> writing = [];
    StoredState? next;
    ActorError? failure;
    ActorError? refusal; // Why the running handler's changes could not be staged. It belongs to the turn.
    bool hasNext;
    volatile bool assigned;
    volatile bool busy; // From staging a state until all behind it has left; for ever after a failure.

    public bool IsClosed => assigned || busy;

    /// <summary>Called on the turn, before each assignment.</summary>
    public void Close() => assigned = true;

    /// <summary>False if nothing is unwritten, so that the caller may go ahead.</summary>
    public bool TryHold(Output output)
    {
        lock (gate)
        {
            if (failure is null)
            {
                (assigned ? tentative : hasNext ? staged : busy ? writing : null)?.Add(output);
                return IsClosed;
            }
        }

        output.Release(failure);
        return true;
    }

    /// <summary>
    /// On the turn: hands what has been assigned to the writer. Returns why not, if it had to be undone.
    /// </summary>
    public ActorError? Stage()
    {
        if (!assigned)
        {
            return null;
        }

        if (refusal is { } earlier)
        {
            Undo(earlier);
            return earlier;
        }

        StoredState? state;
        try
        {
            state = actor.Snapshot();
        }
        catch (Exception exception)
        {
            var error = Supervisor.Report(cell, "storing its state", exception);
            Undo(error);
            return error;
        }

        bool starts;
        lock (gate)
        {
            staged.AddRange(tentative);
            tentative.Clear();
            (next, hasNext, starts) = (state, true, !busy);

            // In this order, so that one who reads them without the lock never finds the gate open in between.
            busy = true;
            assigned = false;
        }

        if (starts)
        {
            cell.System.Storage!.Writer.Add(this);
        }

        return null;
    }

    /// <summary>On the turn, for code that goes on unaware of a refusal: the rest of it is undone too.</summary>
    public void StageMidway()
    {
        if (Stage() is { } error)
        {
            (refusal, assigned) = (error, true);
        }
    }

    /// <summary>
    /// On the turn: takes back what has been assigned since the last stage, and all that was said since.
    /// </summary>
    public void Undo(ActorError error)
    {
        Output[] dropped;
        lock (gate)
        {
            dropped = [.. tentative];
            tentative.Clear();
            assigned = false;
        }

        refusal = null;
        actor.Undo();
        Array.ForEach(dropped, output => Release(output, error));
    }

    /// <summary>
    /// On the turn. An actor with a mailbox's worth of held output takes no message until that has left.
    /// </summary>
    public void AfterStep()
    {
        Stage();

        // The counts are read without the lock: a stale one moves the stall by a step.
        if (cell is { IsHeld: false, Phase: Phase.Active }
            && staged.Count + writing.Count >= cell.System.Options.MailboxLimit)
        {
            _ = StallAsync();
        }
    }

    /// <summary>On the turn: stages, and waits for the write.</summary>
    public async ValueTask CommitAsync()
    {
        if ((Stage() ?? await FlushAsync()) is { } error)
        {
            throw new ActorException(error);
        }
    }

    /// <summary>Completes once all that is held now has left, with the error if it was dropped.</summary>
    public Task<ActorError?> FlushAsync()
    {
        var flushed = new TaskCompletionSource<ActorError?>(TaskCreationOptions.RunContinuationsAsynchronously);
        this.Say(flushed, static (flushed, error) => flushed.SetResult(error));
        return flushed.Task;
    }

    /// <summary>For the writer: the latest staged state, however many assignments led to it.</summary>
    public StateWrite BeginWrite()
    {
        lock (gate)
        {
            var write = slot.Next(next);
            (writing, staged, next, hasNext) = (staged, writing, null, false);
            return write;
        }
    }

    /// <summary>For the writer: lets the output go. True if there is a further state to write.</summary>
    public bool EndWrite(StateWrite write)
    {
        slot.Committed(write);
        for (var i = 0; ; i++)
        {
            Output output;
            lock (gate)
            {
                // The list may grow meanwhile. The gate opens only when it is through, so nothing overtakes.
                if (i == writing.Count)
                {
                    writing.Clear();
                    return busy = hasNext;
                }

                output = writing[i];
            }

            Release(output, null);
        }
    }

    /// <summary>For the writer: memory and store may now differ, so the instance says no more, and ends.</summary>
    public void Fail(ActorError error)
    {
        // First, so that an asker who hears of the failure and asks again reaches the next instance.
        cell.Signal(Signal.Of(this, (cell, failed) =>
        {
            if (cell.Gate == failed)
            {
                Lifecycle.RequestExit(cell, new Exit(error));
            }
        }));

        Output[] dropped;
        lock (gate)
        {
            failure = error;
            dropped = [.. writing, .. staged, .. tentative];
            (writing, staged) = ([], []);
            tentative.Clear();
        }

        Array.ForEach(dropped, output => Release(output, error));
    }

    /// <summary>A send can run users' code, such as a pool's routing, which must not end the writer.</summary>
    void Release(Output output, ActorError? error)
    {
        try
        {
            output.Release(error);
        }
        catch (Exception exception)
        {
            Supervisor.Report(cell, "sending what it had held", exception);
        }
    }

    async Task StallAsync()
    {
        cell.Hold();
        await FlushAsync();
        cell.Release();
    }
}
