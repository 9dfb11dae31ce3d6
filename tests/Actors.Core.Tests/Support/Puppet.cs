namespace Actors.Tests;

public enum TestError
{
    Refused,
}

/// <summary>Writes its text to the journal.</summary>
public sealed record Note(string Text) : IMessage<Puppet>;

public sealed record Increment : IRequest<Puppet, int>;

public sealed record Act(Func<Puppet, Task> Run) : IRequest<Puppet>, IMessage<Puppet>;

public sealed record Later(Action<Puppet, Promise<int>> Keep) : IRequest<Puppet, int>;

public sealed record Unknown : IRequest<Puppet, int>, IMessage<Puppet>;

/// <summary>An actor that runs the test's own code on its turn.</summary>
public class Puppet(Journal<string> journal) : Actor
{
    public int Count { get; set; }

    public Journal<string> Journal => journal;

    public Func<ActorError, Task>? WhenStopping { get; set; }

    protected override Behavior Receive() => new Behavior()
        .On((Note note) => journal.Add(note.Text))
        .On((Act act) => act.Run(this))
        .Answer((Increment _) => ++Count)
        .Answer((Later later, Promise<int> promise) => later.Keep(this, promise));

    protected override ValueTask OnStopAsync(ActorError reason) =>
        new(WhenStopping?.Invoke(reason) ?? Task.CompletedTask);
}

public sealed class SupervisedPuppet(Journal<string> journal, Supervision supervision) : Puppet(journal)
{
    protected override Supervision Supervision => supervision;
}

public static class PuppetStrings
{
    public static Task Do(this ActorRef<Puppet> puppet, Func<Puppet, Task> run) =>
        puppet.RequestAsync(new Act(run)).Soon();

    public static Task Do(this ActorRef<Puppet> puppet, Action<Puppet> run) => puppet.Do(self =>
    {
        run(self);
        return Task.CompletedTask;
    });

    public static async Task<T> Get<T>(this ActorRef<Puppet> puppet, Func<Puppet, T> read)
    {
        T value = default;
        await puppet.Do(self => { value = read(self); });
        return value;
    }

    public static Task<int> Increment(this ActorRef<Puppet> puppet) => puppet.RequestAsync(new Increment()).Soon();

    /// <summary>Completes once the puppet has handled what is in its mailbox now.</summary>
    public static Task CatchUp(this ActorRef<Puppet> puppet) => puppet.Do(_ => { });

    public static Task Crash(this ActorRef<Puppet> puppet) =>
        puppet.Do(_ => throw new InvalidOperationException("boom")).FailsWith(SystemError.RuntimeError);

    /// <summary>Keeps the puppet awaiting in a handler until the returned signal is set.</summary>
    public static async Task<TaskCompletionSource> Hold(this ActorRef<Puppet> puppet, Action<Puppet>? then = null)
    {
        var (entered, gate) = (Waiting.Signal(), Waiting.Signal());
        puppet.Send(new Act(async self =>
        {
            entered.SetResult();
            await gate.Task;
            then?.Invoke(self);
        }));
        await entered.Task.Soon();
        return gate;
    }

    /// <summary>Makes a request that the puppet parks, and returns both of its ends.</summary>
    public static async Task<(Task<int> Reply, Promise<int> Promise)> Park(
        this ActorRef<Puppet> puppet, CancellationToken token = default)
    {
        Promise<int> promise = null;
        var reply = puppet.RequestAsync(new Later((_, kept) => promise = kept), token).AsTask();
        await puppet.CatchUp();
        return (reply, promise);
    }
}
