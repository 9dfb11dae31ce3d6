namespace Actors.Cluster.Tests;

// <sample:cluster-messages>
[WireName("counter.add")]
sealed record Add(int Amount) : IRequest<Counter, Total>;

sealed record Total(int Value, string Node);
// </sample>

sealed record Append(int Digit) : IMessage<Counter>;

sealed record ReadAppended : IRequest<Counter, int[]>;

sealed record Refuse(string Why) : IRequest<Counter, int>;

sealed record Stall : IRequest<Counter, string>;

sealed record Enter : IRequest<Ledger, Total>;

sealed record Greet(string Name) : IRequest<Greeter, string>;

sealed record Sum : IRequest<Adder, int>;

sealed record Announcement(string Text);

sealed record Unregistered;

enum CounterError { Refused }

/// <summary>Keeps a node's stalled counter busy until the test lets it go.</summary>
sealed class Hold
{
    public TaskCompletionSource Reached { get; } = Waiting.Signal();

    public TaskCompletionSource Released { get; } = Waiting.Signal();
}

sealed class Counter(ActorCluster cluster, Hold hold) : Actor
{
    readonly List<int> appended = [];
    int total;

    protected override Behavior Receive() => new Behavior()
        .Answer((Add add) => new Total(total += add.Amount, cluster.LocalNode.Id))
        .On((Append append) => appended.Add(append.Digit))
        .Answer((ReadAppended _) => appended.ToArray())
        .Answer((Refuse refuse, Promise<int> promise) => { promise.Fail(new(CounterError.Refused, refuse.Why)); })
        .Answer((Stall _) => StallAsync());

    async Task<string> StallAsync()
    {
        hold.Reached.SetResult();
        await hold.Released.Task;
        return "done";
    }
}

sealed class Ledger(ActorCluster cluster) : Actor
{
    int entries;

    protected override Behavior Receive() => new Behavior()
        .Answer((Enter _) => new Total(++entries, cluster.LocalNode.Id));
}

sealed class Greeter(string greeting, ActorCluster cluster) : Actor
{
    protected override Behavior Receive() => new Behavior()
        .Answer((Greet greet) => $"{greeting}, {greet.Name}, from {cluster.LocalNode}");
}

/// <summary>An argument whose reading holds up the node that is to spawn with it.</summary>
sealed class Gate
{
    public static TaskCompletionSource Opened { get; } = Waiting.Signal();

    public bool IsOpen { get; set => field = Opened.Task.Wait(Waiting.Deadline); }
}

sealed class Adder(IEnumerable<int> terms, int start = 100, Gate gate = null) : Actor
{
    public Gate Gate => gate;

    protected override Behavior Receive() => new Behavior().Answer((Sum _) => start + terms.Sum());
}
