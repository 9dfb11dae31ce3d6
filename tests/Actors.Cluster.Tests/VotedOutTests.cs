using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans;
using Orleans.Configuration;
using Orleans.Runtime;

namespace Actors.Cluster.Tests;

/// <summary>The only tests that name Orleans, to cast the vote that a failed probe would.</summary>
public sealed class VotedOutTests
{
    [Fact]
    public async Task A_node_that_is_voted_out_stops_its_host_and_its_keys_move()
    {
        await using var first = await new TestNode(configure: Hurry).StartAsync();
        await using var outcast = await new TestNode(first, configure: Hurry).StartAsync();
        await first.SeesAsync(2);
        var counter = first.Counters[await first.KeyOnAsync(outcast)];
        var stalled = counter.RequestAsync(new Stall()).Soon();
        await outcast.Get<Hold>().Reached.Task.Soon();
        var stopping = Waiting.Signal();
        outcast.Get<IHostApplicationLifetime>().ApplicationStopping.Register(stopping.SetResult);

        await VoteOutAsync(first.Get<IMembershipTable>(), SiloAddress.FromParsableString(outcast.Self.Id));

        await stopping.Task.Soon();
        Assert.Equal(1, Environment.ExitCode);
        Environment.ExitCode = 0;
        await outcast.SeesAsync(0);
        await stalled.FailsWith(SystemError.NodeUnreachable);
        outcast.Get<Hold>().Released.SetResult();
        Assert.Equal(new(1, first.Self.Id), await counter.RequestAsync(new Add(1)));
    }

    // The directory of a node that was voted out waits for the others until the shutdown times out.
    static void Hurry(HostApplicationBuilder host) => host.Services
        .Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(1))
        .Configure<ClusterMembershipOptions>(options => options.TableRefreshTimeout = TimeSpan.FromMilliseconds(200));

    static async Task VoteOutAsync(IMembershipTable table, SiloAddress node)
    {
        var all = await table.ReadAllAsync();
        var (entry, tag) = all.TryGet(node);
        entry.Status = SiloStatus.Dead;
        Assert.True(await table.UpdateRowAsync(entry, tag, all.Version.Next()));
    }
}
