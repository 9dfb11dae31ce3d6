namespace Actors;

/// <summary>
/// Takes a system down in order: long polls, then mailboxes, then spawned, keyed and registered actors.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "The source has no timer to free.")]
internal sealed class Shutdown(ActorSystem system)
{
    /// <summary>Actors that keep each other busy for ever must not use up the host's timeout.</summary>
    const int MostDrainRounds = 100;

    readonly CancellationTokenSource stopping = new();
    readonly TaskCompletionSource finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    volatile bool draining;
    bool started;

    public CancellationToken Stopping => stopping.Token;

    public bool HasBegun => stopping.IsCancellationRequested;

    /// <summary>Whether only actors may still send.</summary>
    public bool IsDraining => draining;

    /// <summary>Tells the edges to refuse new work, and ends what would wait for ever.</summary>
    public void Begin()
    {
        try
        {
            stopping.Cancel();
        }
        catch (AggregateException exception)
        {
            system.Logger.CallbackFailed(exception, nameof(ActorSystem.Stopping));
        }

        system.Deadlines.Sweep(static (request, _) => request.AbandonIfParked());
    }

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        if (!Interlocked.Exchange(ref started, true))
        {
            _ = StopInOrderAsync();
        }

        try
        {
            await finished.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            system.Logger.ShutdownTimedOut(system.ActorCount);
            Abort();
        }
    }

    /// <summary>Kills whatever still runs, and fails whatever still waits.</summary>
    public void Abort()
    {
        Begin();
        draining = true;
        system.Population.Spawned.Snapshot(close: true);
        foreach (var kind in system.Population.Hosted)
        {
            kind.Close();
        }

        system.Deadlines.Sweep(static (request, ticket) => request.Abandon(ticket, Errors.ShuttingDown));
        system.Population.Snapshot().ForEach(cell => cell.Stop(ExitReason.Kill));
        finished.TrySetResult();
    }

    static Task<ActorError[]> StopAsync(IEnumerable<ActorCell> cells) => Task.WhenAll(cells.Select(cell =>
    {
        cell.StopAfterQueued(ExitReason.SystemShutdown);
        return ExitWaiter.WaitAsync(cell);
    }));

    /// <summary>Completes once the messages that are in the mailbox now have been handled.</summary>
    static Task CatchUpAsync(ActorCell cell)
    {
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var marker = Signal.Of(reached, static (_, reached) => reached.SetResult());
        return cell.TryEnqueue(marker) ? reached.Task : ExitWaiter.WaitAsync(cell);
    }

    /// <summary>
    /// Each stage may still use the later ones from its stop hooks, so the mailboxes drain between them.
    /// </summary>
    async Task StopInOrderAsync()
    {
        Begin();
        draining = true;

        // Nobody may ever read these, so their mail is not waited for.
        foreach (var inbox in system.Population.Spawned.Snapshot().Where(cell => cell.Actor is Inbox { IsOwned: true }))
        {
            inbox.Stop(ExitReason.SystemShutdown);
        }

        await DrainAsync().ConfigureAwait(false);
        await StopAsync(system.Population.Spawned.Snapshot(close: true)).ConfigureAwait(false);
        foreach (var kind in system.Population.Hosted.Reverse().OrderBy(kind => kind is RegisteredKind))
        {
            await DrainAsync().ConfigureAwait(false);
            kind.Close();
            await StopAsync(kind.Cells).ConfigureAwait(false);
        }

        Abort();
    }

    /// <summary>
    /// Lets actors catch up and finish their requests, until a round passes in which no handler ends.
    /// </summary>
    async Task DrainAsync()
    {
        (int Cells, long Progress) before = default;
        for (var round = 0; round < MostDrainRounds; round++)
        {
            var cells = system.Population.Snapshot();
            var busy = cells.Where(cell => !cell.Mailbox.IsIdle).Select(CatchUpAsync).ToList();
            system.Deadlines.Sweep((request, _) => busy.Add(request.Pledge?.WhenRestingAsync() ?? Task.CompletedTask));
            var unwritten = cells.Select(cell => cell.Gate).Where(gate => gate is { IsClosed: true }).ToList();
            busy.AddRange(unwritten.Select(gate => gate!.FlushAsync()));
            await Task.WhenAll(busy).ConfigureAwait(false);

            var after = (cells.Count, cells.Sum(cell => (long)cell.Progress));
            if (round > 0 && after == before && unwritten is [])
            {
                return;
            }

            before = after;
        }
    }
}
