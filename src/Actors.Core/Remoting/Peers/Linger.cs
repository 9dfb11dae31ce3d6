namespace Actors;

/// <summary>
/// Waits some microseconds for what a batch calls forth: replies to its requests, and the next requests of those whom
/// it answers. Those that miss the next batch wait for a whole round trip. No timer is that fine, so it spins.
/// </summary>
/// <remarks>
/// It runs from the global queue, and so after the work that the batch has put in this thread's own, unless another
/// thread is free. It runs no handler, so a slow one cannot hold the batch up.
/// </remarks>
internal sealed class Linger(Outbox outbox, int before, int expected) : TaskCompletionSource, IThreadPoolWorkItem
{
    /// <summary>About two microseconds.</summary>
    const int Pause = 40;
    const int MostLooks = 50;
    const int MostLooksInVain = 5;

    public static Task ForFrames(Outbox outbox, int before, int expected)
    {
        if (outbox.Added - before >= expected)
        {
            return Task.CompletedTask;
        }

        var linger = new Linger(outbox, before, expected);
        ThreadPool.UnsafeQueueUserWorkItem(linger, preferLocal: false);
        return linger.Task;
    }

    public void Execute()
    {
        for (var (looks, inVain) = (0, 0); looks < MostLooks && inVain < MostLooksInVain; looks++)
        {
            var seen = outbox.Added;
            if (seen - before >= expected)
            {
                break;
            }

            Thread.SpinWait(Pause);
            inVain = outbox.Added == seen ? inVain + 1 : 0;
        }

        SetResult();
    }
}
