using Actors.Extensibility;
using Orleans.Placement;

namespace Actors.Cluster;

[Alias("actors.owner")]
internal interface IOwnerGrain : IGrainWithStringKey
{
    [Alias("locate")]
    Task<string> LocateAsync();

    [Alias("release")]
    Task ReleaseAsync();
}

/// <summary>
/// Stands in Orleans' directory for one actor: the node that has this grain owns that actor. Messages do not pass
/// through it. It is never collected or moved, since that would wipe an actor that lives in memory.
/// </summary>
[GrainType("actors.owner")]
[RandomPlacement]
[KeepAlive]
[Immovable]
internal sealed class OwnerGrain(ActorNetwork network, ClusterTransport transport) : Grain, IOwnerGrain
{
    public Task<string> LocateAsync()
    {
        if (network.Own(this.GetPrimaryKeyString()))
        {
            return Task.FromResult(transport.LocalNode);
        }

        DeactivateOnIdle();
        throw new InvalidOperationException($"The node {transport.LocalNode} is leaving, or lacks this type of actor.");
    }

    public Task ReleaseAsync()
    {
        // Calls that wait behind this one go to the next activation.
        if (network.TryRelease(this.GetPrimaryKeyString()))
        {
            DeactivateOnIdle();
        }

        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        network.EvictAsync(this.GetPrimaryKeyString()).WaitAsync(cancellationToken);
}
