using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Cluster;

/// <remarks>
/// Most of Orleans is taken from the services on first use, since it needs the system that needs this.
/// </remarks>
internal sealed class OrleansTransport(
    IServiceProvider services, ILocalSiloDetails silo, ActorClusterOptions options, TimeProvider time)
    : ClusterTransport
{
    const int LocateAttempts = 5;
    static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    public override string LocalNode { get; } = silo.SiloAddress.ToParsableString();

    public override bool IsMember => Membership.Nodes.Contains(Membership.Local);

    public override int MaxMessageBytes => options.MaxMessageBytes;

    public override int MaxQueuedBytes => options.MaxQueuedBytes;

    Membership Membership => field ??= services.GetRequiredService<Membership>();

    IGrainFactory Grains => field ??= services.GetRequiredService<IGrainFactory>();

    PostboxClient Postboxes => field ??= services.GetRequiredService<PostboxClient>();

    public override async Task<byte[]?> SendAsync(string node, byte[] batch)
    {
        for (var start = time.GetTimestamp(); ; await Task.Delay(Pause, time))
        {
            try
            {
                await Membership.Joined;
                return (await Postboxes.Of(node).ExchangeAsync(LocalNode, batch)).Value;
            }
            catch (Exception)
            {
                // Only the membership can say that a node has gone. Until it does, nothing may be skipped.
                if (PostboxClient.AddressOf(node) is not { } address
                    || Membership.HasGone(address, sought: time.GetElapsedTime(start)))
                {
                    return null;
                }
            }
        }
    }

    public override async Task<string> LocateAsync(string name)
    {
        await Membership.Joined;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await Grains.GetGrain<IOwnerGrain>(name).LocateAsync().WaitAsync(Membership.Left);
            }
            catch (Exception exception) when (attempt < LocateAttempts && exception is not TimeoutException
                && !Membership.Left.IsCancellationRequested)
            {
                await Task.Delay(Pause, time);
            }
        }
    }

    public override async Task ReleaseAsync(string name)
    {
        try
        {
            await Grains.GetGrain<IOwnerGrain>(name).ReleaseAsync();
        }
        catch (Exception)
        {
            // The name is offered up again at the next sweep.
        }
    }
}
