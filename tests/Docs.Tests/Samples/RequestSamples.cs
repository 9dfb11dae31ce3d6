namespace Docs.Tests;

public sealed class RequestSamples : SampleHost
{
    // <sample:promise>
    sealed record NextJob : IRequest<JobBoard, string>;
    sealed record PostJob(string Job) : IMessage<JobBoard>;

    sealed class JobBoard : Actor
    {
        readonly HashSet<Promise<string>> waiting = [];

        protected override Behavior Receive() => new Behavior()
            .Answer((NextJob _, Promise<string> promise) =>
            {
                waiting.Add(promise);
                promise.Abandoned.Register(() => waiting.Remove(promise));
            })
            .On((PostJob post) =>
            {
                foreach (var promise in waiting)
                {
                    promise.Deliver(post.Job);
                }

                waiting.Clear();
            });
    }
    // </sample>

    // <sample:interleave>
    sealed record Quote(string Symbol) : IRequest<Quotes, decimal>;

    sealed class Quotes(Func<string, CancellationToken, Task<decimal>> fetch) : Actor
    {
        readonly Dictionary<string, decimal> known = [];

        protected override Behavior Receive() => new Behavior()
            .Answer((Quote quote) => known[quote.Symbol], when: quote => known.ContainsKey(quote.Symbol))
            .Answer((Quote quote, Promise<decimal> promise) => Interleave(async () =>
            {
                var price = await fetch(quote.Symbol, StoppingToken); // Other messages run meanwhile.
                known[quote.Symbol] = price;
                promise.Deliver(price);
            }));
    }
    // </sample>

    [Fact]
    public async Task Promises()
    {
        var board = System.Spawn<JobBoard>();
        var next = board.RequestAsync(new NextJob()).Soon();

        board.Send(new PostJob("paint"));

        Assert.Equal("paint", await next);
    }

    [Fact]
    public async Task Interleaving()
    {
        var slow = new TaskCompletionSource<decimal>();
        var quotes = System.Spawn<Quotes>((string symbol, CancellationToken _) =>
            symbol == "slow" ? slow.Task : Task.FromResult(1m));

        var first = quotes.RequestAsync(new Quote("slow")).Soon();
        Assert.Equal(1, await quotes.RequestAsync(new Quote("quick")).Soon());
        slow.SetResult(2);

        Assert.Equal(2, await first);
    }
}
