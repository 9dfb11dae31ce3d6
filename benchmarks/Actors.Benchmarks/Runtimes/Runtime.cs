namespace Benchmarks;

/// <summary>The workloads, written once over the few things that each contender does in its own way.</summary>
internal interface IRuntime
{
    Task TellAsync(int messages);

    /// <summary>Returns the number of messages that the two actors counted.</summary>
    Task<long> PingPongAsync(int messages);

    Task AskAsync(int requests, int callers);

    /// <summary>Returns the handles.</summary>
    Task<object> SpawnAsync(int actors);
}

/// <typeparam name="TCounter">
/// The contender's own handle to a counter, which has a one-way and a request handler.
/// </typeparam>
internal abstract class Runtime<TCounter> : IRuntime
{
    public async Task TellAsync(int messages)
    {
        var counter = Spawn();
        for (var i = 0; i < messages; i++)
        {
            Increment(counter);
        }

        // Orleans does not keep one-way calls in order, so a request may overtake some of them.
        long asked = 1, total;
        while ((total = await NextAsync(counter)) < messages + asked && this is OrleansRuntime && asked < 10_000)
        {
            asked++;
            await Task.Delay(1);
        }

        Measure.Check(total, messages + asked);
    }

    public abstract Task<long> PingPongAsync(int messages);

    public async Task AskAsync(int requests, int callers)
    {
        var counter = Spawn();
        var sums = await Task.WhenAll(Enumerable.Range(0, callers).Select(_ => Task.Run(async () =>
        {
            long sum = 0;
            for (var i = 0; i < requests / callers; i++)
            {
                sum += await NextAsync(counter);
            }

            return sum;
        })));

        long made = requests / callers * callers;
        Measure.Check(sums.Sum(), made * (made + 1) / 2);
    }

    public async Task<object> SpawnAsync(int actors)
    {
        var counters = new TCounter[actors];
        for (var i = 0; i < actors; i++)
        {
            counters[i] = Spawn();
        }

        foreach (var counter in counters)
        {
            Measure.Check(await NextAsync(counter), 1);
        }

        return counters;
    }

    protected abstract TCounter Spawn();

    protected abstract void Increment(TCounter counter);

    /// <summary>Increments, and returns the new total.</summary>
    protected abstract ValueTask<long> NextAsync(TCounter counter);
}
