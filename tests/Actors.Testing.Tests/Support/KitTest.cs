namespace Actors.Testing.Tests;

public sealed record Ask(int Number = 0) : IRequest<Doubler, int>;

public sealed record Alarm : IUrgent;

public sealed class Doubler : Actor
{
    protected override Behavior Receive() => new Behavior().Answer((Ask ask) => ask.Number * 2);
}

/// <summary>A system for each test, and a list of what its actors have seen.</summary>
public abstract class KitTest : IDisposable
{
    protected TestSystem Test { get; } = new();

    protected List<object> Seen { get; } = [];

    public void Dispose()
    {
        Test.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Fails(Action action) =>
        Assert.Throws<ExpectationException>(action).Message.ReplaceLineEndings("\n");

    protected ActorRef Spawn(Func<Actor, Behavior> receive) => Test.ActorSystem.Spawn(receive);

    protected ActorRef Recorder() => Spawn(_ => new Behavior().On((object message) => Seen.Add(message)));
}
