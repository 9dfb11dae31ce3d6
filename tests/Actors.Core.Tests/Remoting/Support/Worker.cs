using System.Collections.Concurrent;

namespace Actors.Tests.Remoting;

public sealed record Say(string Text) : IHasReply<string>;

public sealed record Jot(string Text);

public sealed record Locate : IHasReply<string>;

public sealed record Refuse : IHasReply<string>;

public sealed record Park : IHasReply<string>;

public sealed record Favour(Promise<string> Promise);

public sealed record Mirror(ActorRef Plain, ActorRef<Worker> Typed) : IHasReply<Mirror>;

public sealed record Count(int To, bool Fails = false) : IHasItems<int>;

public sealed record Perform(int Script, ActorRef Other) : IHasReply<string>;

public delegate void Script(Worker self, ActorRef other, Promise<string> promise);

/// <summary>What all the nodes of a test share, by being in one process.</summary>
public sealed class Stage
{
    public Journal<string> Journal { get; } = new();

    public Journal<Promise<string>> Parked { get; } = new();

    public Journal<int> Produced { get; } = new();

    public ConcurrentDictionary<int, Script> Scripts { get; } = [];
}

/// <summary>An actor all of whose messages can cross between nodes.</summary>
public class Worker(Stage stage, MemoryNode node) : Actor
{
    protected override Behavior Receive() => new Behavior()
        .On((Jot jot) => stage.Journal.Add(jot.Text))
        .On((string text) => stage.Journal.Add($"{text} on {node.LocalNode}"))
        .On((Down down) => stage.Journal.Add($"down: {down.Reason.Code}"))
        .On((Exited exited) => stage.Journal.Add($"exited: {exited.Reason.Code}"))
        .On((Favour favour) => stage.Parked.Add(favour.Promise))
        .Answer((Say say) => say.Text)
        .Answer((Locate _) => node.LocalNode)
        .Answer((Mirror mirror) => mirror)
        .Answer((Refuse _, Promise<string> promise) => { promise.Fail(new(TestError.Refused, "No.")); })
        .Answer((Park _, Promise<string> promise) => stage.Parked.Add(promise))
        .Answer((Perform perform, Promise<string> promise) =>
            stage.Scripts[perform.Script](this, perform.Other, promise))
        .Stream((Count count) => CountAsync(count));

    async IAsyncEnumerable<int> CountAsync(Count count)
    {
        try
        {
            for (var i = 0; i < count.To; i++)
            {
                stage.Produced.Add(i);
                yield return i;
            }

            await (count.Fails ? Task.FromException(new ActorException(TestError.Refused)) : Task.CompletedTask);
        }
        finally
        {
            stage.Journal.Add("stream ended");
        }
    }
}
