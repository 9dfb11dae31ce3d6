using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Actors.Extensibility;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Runtime.Services;
using Orleans.Services;

namespace Actors.Cluster;

[Alias("actors.postbox")]
internal interface IPostbox : IGrainService
{
    [Alias("exchange")]
    Task<Immutable<byte[]>> ExchangeAsync(string from, [Immutable] byte[] batch);
}

/// <summary>
/// Where a node's batches arrive. A grain service belongs to one node, so a call to a dead one fails, where a call to
/// a grain would land elsewhere.
/// </summary>
internal sealed class Postbox(GrainId id, Silo silo, ILoggerFactory loggers, ActorNetwork network)
    : GrainService(id, silo, loggers), IPostbox
{
    [SuppressMessage("Usage", "ORLEANS0014", Justification = "Nothing after the await needs the service's scheduler.")]
    public async Task<Immutable<byte[]>> ExchangeAsync(string from, byte[] batch) =>
        new(await network.ExchangeAsync(from, batch).ConfigureAwait(false));
}

internal sealed class PostboxClient(IServiceProvider services) : GrainServiceClient<IPostbox>(services)
{
    // Each node's name is one string, which the runtime keeps for as long as it sends there.
    readonly ConditionalWeakTable<string, IPostbox> known = [];

    /// <summary>Null for a name that no node can have, as in a handle that was made up.</summary>
    public static SiloAddress? AddressOf(string node)
    {
        try
        {
            return SiloAddress.FromParsableString(node);
        }
        catch (Exception exception) when (exception is FormatException or ArgumentException or OverflowException)
        {
            return null;
        }
    }

    public IPostbox Of(string node) =>
        known.GetOrAdd(node, static (node, self) => self.GetGrainService(SiloAddress.FromParsableString(node)), this);
}
