namespace Actors.Tests;

[Collection<Alone>]
public sealed class RequestMemoryTests : IDisposable
{
    const int Requests = 100_000;

    readonly TestHost host = new(options: options => options.MailboxLimit = Requests + 1);

    sealed record Wait(byte[] Payload) : IRequest<Waiter, int>;

    sealed record CountWaiting : IRequest<Waiter, int>;

    sealed class Waiter : Actor
    {
        readonly LinkedList<Promise<int>> waiting = [];

        protected override Behavior Receive() => new Behavior()
            .Answer((CountWaiting _) => waiting.Count)
            .Answer((Wait _, Promise<int> promise) =>
            {
                var place = waiting.AddLast(promise);
                promise.Abandoned.Register(() => waiting.Remove(place));
            });
    }

    public void Dispose() => host.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_hundred_thousand_requests_time_out_or_are_cancelled_and_their_memory_returns(bool timeOut)
    {
        var waiter = host.System.Spawn<Waiter>();
        var before = GC.GetTotalMemory(forceFullCollection: true);

        await ParkAndAbandon(waiter, timeOut);
        host.Clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal(0, await waiter.RequestAsync(new CountWaiting()).Soon());

        // They took about 80 MB. What may stay is the thread pool's own queues, which never shrink. The threads that
        // ended the requests may still be returning, with some of them in their frames.
        Assert.True(SpinWait.SpinUntil(
            () => GC.GetTotalMemory(forceFullCollection: true) - before < 8_000_000, Waiting.Deadline));
    }

    async Task ParkAndAbandon(ActorRef<Waiter> waiter, bool timeOut)
    {
        using var cancel = new CancellationTokenSource();
        var replies = Enumerable.Range(0, Requests)
            .Select(_ => waiter.TryRequestAsync(new Wait(new byte[200]), cancel.Token).AsTask())
            .ToList();
        Assert.Equal(Requests, await waiter.RequestAsync(new CountWaiting()).Soon());

        if (timeOut)
        {
            host.Clock.Advance(TimeSpan.FromSeconds(30));
        }
        else
        {
            cancel.Cancel();
        }

        // Not WhenAll: its task keeps all the others, and this test may go on under the frame that completes it.
        foreach (var reply in replies)
        {
            await Task.WhenAny(reply).Soon();
        }

        Assert.All(replies, reply =>
            Assert.True(timeOut ? reply.Result.Error.Code is SystemError.RequestTimeout : reply.IsCanceled));
        replies.Clear();
    }
}
