using System.Text.Json;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Remoting;

/// <summary>Three nodes, each with its own clock, made when a test first needs one. New keys go to b.</summary>
public abstract class ClusterTest : IDisposable
{
    static readonly Type[] Messages =
    [
        typeof(Say), typeof(Jot), typeof(Locate), typeof(Refuse), typeof(Park), typeof(Favour), typeof(Mirror),
        typeof(Count), typeof(Perform), typeof(TestError),
    ];

    readonly Lazy<TestHost[]> hosts;

    protected ClusterTest() => hosts = new(() => [Join("a"), Join("b"), Join("c")]);

    protected MemoryCluster Cluster { get; } = new();

    protected Stage Stage { get; } = new();

    protected Journal<string> Journal => Stage.Journal;

    protected TestHost[] Hosts => hosts.Value;

    protected TestHost A => Hosts[0];

    protected TestHost B => Hosts[1];

    protected TestHost C => Hosts[2];

    public void Dispose()
    {
        Array.ForEach(hosts.IsValueCreated ? Hosts : [], host => host.Dispose());
        GC.SuppressFinalize(this);
    }

    protected static ActorRef Key(TestHost from, string key = "k") => from.Get<KeyedActors<Worker>>()[key];

    /// <summary>Spawns a worker, and returns the handle that another node would get for it.</summary>
    protected static ActorRef Spawn(TestHost on, TestHost from) => Carry(on.System.Spawn<Worker>(), on, from);

    protected static ActorRef Carry(ActorRef actor, TestHost from, TestHost to) => JsonSerializer.Deserialize<ActorRef>(
        JsonSerializer.Serialize(actor, from.Get<MemoryNode>().Network.Json), to.Get<MemoryNode>().Network.Json);

    protected static Task<string> NodeOf(ActorRef actor) => actor.RequestAsync(new Locate()).Soon();

    protected static Task Cancelled(CancellationToken token) =>
        Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.Delay(Timeout.Infinite, token).Soon());

    protected virtual void Configure(string node, ActorsBuilder actors)
    {
    }

    /// <summary>Runs a script on a worker's turn. The other handle travels there in the message.</summary>
    protected Task<string> Ask(ActorRef actor, ActorRef other, Script script)
    {
        var number = Stage.Scripts.Count;
        Stage.Scripts[number] = script;
        return actor.RequestAsync(new Perform(number, other)).Soon();
    }

    protected Task Do(ActorRef actor, ActorRef other, Action<Worker, ActorRef> work) =>
        Ask(actor, other, (self, arrived, promise) =>
        {
            work(self, arrived);
            promise.Deliver("");
        });

    TestHost Join(string name)
    {
        var host = new TestHost(actors =>
        {
            actors.AddKeyedActor<Worker>().Services
                .AddSingleton(Stage)
                .AddSingleton(Cluster[name])
                .AddSingleton<ClusterTransport>(Cluster[name])
                .Configure<WireContract>(contract => contract.Types.UnionWith(Messages));
            Configure(name, actors);
        });
        Cluster.Join(name, host.System);
        return host;
    }
}
