using Actors.Extensibility;
using Microsoft.Extensions.Logging;
using Orleans.Runtime.Services;
using Orleans.Services;

namespace Actors.Cluster;

[Alias("actors.postbox")]
internal interface IPostbox : IGrainService
{
    [Alias("deliver")]
    Task DeliverAsync(string from, long sequence, [Immutable] byte[] batch);
}

/// <summary>
/// Where a node's batches arrive. A grain service belongs to one node, so a call to a dead one fails, where a call to
/// a grain would land elsewhere.
/// </summary>
internal sealed class Postbox(GrainId id, Silo silo, ILoggerFactory loggers, ActorNetwork network)
    : GrainService(id, silo, loggers), IPostbox
{
    public Task DeliverAsync(string from, long sequence, byte[] batch)
    {
        // Before its first message is handled, so that it gets whatever is published because of that.
        if (sequence == 1)
        {
            network.NodeUp(from);
        }

        network.Receive(from, sequence, batch);
        return Task.CompletedTask;
    }
}

internal sealed class PostboxClient(IServiceProvider services) : GrainServiceClient<IPostbox>(services)
{
    public IPostbox Of(SiloAddress node) => GetGrainService(node);
}
