namespace Actors.Tests;

/// <summary>Asks for whatever stream the test's own code makes on the actor.</summary>
public sealed record Items(Func<Actor, IAsyncEnumerable<int>> Make) : IStreamRequest<Puppet, int>
{
    public Items(IAsyncEnumerable<int> source)
        : this(_ => source)
    {
    }
}

public sealed class Streamer(Journal<string> journal) : Puppet(journal)
{
    protected override Behavior Receive() => base.Receive().Stream((Items items) => items.Make(this));
}
