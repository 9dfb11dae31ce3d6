using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Cluster;

/// <summary>Follows Orleans' view of the nodes, and reports it to the system and the application.</summary>
internal sealed class Membership(IServiceProvider services, ILocalSiloDetails silo, ActorClusterOptions options)
    : ILifecycleParticipant<ISiloLifecycle>, IDisposable
{
    /// <summary>A node that is in no view for this long left so long ago that it has been forgotten.</summary>
    static readonly TimeSpan Unheard = TimeSpan.FromSeconds(30);

    readonly TaskCompletionSource joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    readonly CancellationTokenSource left = new();
    readonly HashSet<SiloAddress> living = [];
    volatile ClusterMembershipSnapshot? view;

    public Task Joined => joined.Task;

    public CancellationToken Left => left.Token;

    public ClusterNode Local => field ??= NodeOf(silo.SiloAddress);

    public IReadOnlyList<ClusterNode> Nodes { get; private set; } = [];

    /// <summary>Only the latest list matters to a consumer that is behind.</summary>
    public Feed<IReadOnlyList<ClusterNode>> Changes { get; } = new(capacity: 1, StreamOverflow.DropOldest);

    ActorNetwork Network => field ??= Connect();

    public bool HasGone(SiloAddress node, TimeSpan sought) => left.IsCancellationRequested
        || view?.GetSiloStatus(node) is SiloStatus.Dead
        || (view?.GetSiloStatus(node) is SiloStatus.None && sought > Unheard);

    public void Participate(ISiloLifecycle lifecycle)
    {
        lifecycle.Subscribe<Membership>(ServiceLifecycleStage.RuntimeInitialize, PrepareAsync, LeaveAsync);
        lifecycle.Subscribe<Membership>(ServiceLifecycleStage.ApplicationServices, _ => Task.CompletedTask, FlushAsync);
        lifecycle.Subscribe<Membership>(ServiceLifecycleStage.Active, JoinAsync);
    }

    public void Dispose() => Leave();

    /// <summary>On first use, since the application may ask for <see cref="Local"/> before Orleans starts.</summary>
    ActorNetwork Connect()
    {
        var network = services.GetRequiredService<ActorNetwork>();
        network.SetNodeActor(services.GetRequiredService<ActorRef<NodeActor>>());
        return network;
    }

    Task PrepareAsync(CancellationToken cancellationToken) => Task.FromResult(Network);

    Task LeaveAsync(CancellationToken cancellationToken)
    {
        Leave();
        return Task.CompletedTask;
    }

    Task JoinAsync(CancellationToken cancellationToken)
    {
        var orleans = services.GetRequiredService<IClusterMembershipService>();
        Apply(orleans.CurrentSnapshot);
        joined.TrySetResult();
        _ = Task.Run(
            async () =>
            {
                await foreach (var snapshot in orleans.MembershipUpdates.WithCancellation(left.Token))
                {
                    Apply(snapshot);
                }
            },
            CancellationToken.None);
        return Task.CompletedTask;
    }

    /// <summary>
    /// Runs once this node's keys have been given up, and before the others count it as gone. The way to each node is
    /// ordered, so any answer to one more request shows that the actors' last replies have arrived there.
    /// </summary>
    async Task FlushAsync(CancellationToken cancellationToken)
    {
        var probe = new FindActor(Name: "", HandleType: "");
        Task answers = Task.WhenAll(Nodes.Where(node => node != Local)
            .Select(node => node.Actor.TryRequestAsync(probe, options.ProbeTimeout, cancellationToken).AsTask()));
        await answers.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// To a node that has left, all the others have gone, so nothing waits for them during its shutdown.
    /// </summary>
    void Leave()
    {
        left.Cancel();
        joined.TrySetException(new InvalidOperationException("This node has left the cluster."));
        lock (living)
        {
            Drop([.. living]);
            Changes.Push(Nodes = []);
            Changes.Complete();
        }
    }

    void Apply(ClusterMembershipSnapshot snapshot)
    {
        lock (living)
        {
            // Nobody answers a node that was voted out, so it must not wait for anybody.
            if (left.IsCancellationRequested || snapshot.GetSiloStatus(silo.SiloAddress) is SiloStatus.Dead)
            {
                Leave();
                return;
            }

            var others = snapshot.Members.Values
                .Where(member => !member.SiloAddress.Equals(silo.SiloAddress)).ToArray();

            // A node that came and went between two views may have sent something meanwhile.
            living.UnionWith(others.Where(member => member.Status == SiloStatus.Dead)
                .Select(member => member.SiloAddress).Where(node => view?.GetSiloStatus(node) is SiloStatus.None));
            view = snapshot;
            var alive = others.Where(member => member.Status != SiloStatus.Dead)
                .Select(member => member.SiloAddress).ToArray();
            Drop([.. living.Except(alive)]);
            foreach (var node in alive.Where(living.Add))
            {
                Network.NodeUp(node.ToParsableString());
            }

            ClusterNode[] active =
            [
                .. snapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
                    .Select(member => NodeOf(member.SiloAddress))
                    .OrderBy(node => node.Id, StringComparer.Ordinal),
            ];
            if (!active.SequenceEqual(Nodes))
            {
                Changes.Push(Nodes = active);
            }
        }
    }

    void Drop(SiloAddress[] gone)
    {
        foreach (var node in gone.Where(living.Remove))
        {
            Network.NodeDown(node.ToParsableString());
        }
    }

    ClusterNode NodeOf(SiloAddress address) =>
        new(address.ToParsableString(), address.Endpoint, Network.NodeActor(address.ToParsableString()));
}
