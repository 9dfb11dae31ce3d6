using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Actors.Cluster.Tests;

/// <summary>A host with a real silo on loopback, set up as an application would set it up.</summary>
public sealed class TestNode : IAsyncDisposable
{
    static readonly HashSet<int> Taken = [];

    /// <param name="primary">The cluster's first node, or null if this is it.</param>
    public TestNode(TestNode primary = null, string certificate = null, Action<HostApplicationBuilder> configure = null)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(new());
        builder.Configuration.AddInMemoryCollection(new Dictionary<string, string>
        {
            ["Actors:Cluster:Port"] = $"{Port}",
            ["Actors:Cluster:PrimaryPort"] = $"{primary?.Port ?? Port}",
            ["Actors:Cluster:Certificate"] = certificate,
            ["Actors:Cluster:MaxMessageBytes"] = "4096",
            ["Actors:Cluster:ProbeTimeout"] = "00:00:30",
        });
        configure?.Invoke(builder);
        builder.Services.AddSingleton<Hold>();

        // <sample:cluster-setup>
        builder.Services.AddActors()
            .AddKeyedActor<Counter>()
            .AddActor<Ledger>()
            .AddCluster(builder.Configuration, cluster => cluster
                .AddMessage<Announcement>()
                .AddSpawnable<Greeter>("greeter")
                .AddSpawnable<Adder>("adder"));
        // </sample>

        Host = builder.Build();
    }

    public int Port { get; } = FreePort();

    public IHost Host { get; }

    public ActorCluster Cluster => Get<ActorCluster>();

    public ClusterNode Self => Cluster.LocalNode;

    public ActorSystem System => Get<ActorSystem>();

    internal KeyedActors<Counter> Counters => Get<KeyedActors<Counter>>();

    internal ActorRef<Ledger> Ledger => Get<ActorRef<Ledger>>();

    public T Get<T>() => Host.Services.GetRequiredService<T>();

    public async Task<TestNode> StartAsync()
    {
        await Host.StartAsync().Soon();
        return this;
    }

    /// <summary>Another node as this one knows it, so that what is sent to it crosses the wire.</summary>
    public ClusterNode ViewOf(TestNode other) => Cluster.Nodes.Single(node => node.Id == other.Self.Id);

    public Task SeesAsync(int nodes) => Cluster.WatchNodesAsync().FirstAsync(now => now.Count == nodes).Soon();

    /// <summary>Activates new keys until one lands on the node.</summary>
    public async Task<string> KeyOnAsync(TestNode owner)
    {
        for (var attempt = 0; attempt < 200; attempt++)
        {
            var key = Guid.NewGuid().ToString();
            if ((await Counters[key].RequestAsync(new Add(0))).Node == owner.Self.Id)
            {
                return key;
            }
        }

        throw new InvalidOperationException($"No key landed on {owner.Self}.");
    }

    public async ValueTask DisposeAsync()
    {
        await Host.StopAsync().Soon();
        Host.Dispose();
    }

    static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;
        lock (Taken)
        {
            return Taken.Add(port) ? port : FreePort();
        }
    }
}
