using Actors.Cluster.Tests;

[assembly: AssemblyFixture(typeof(ThreeNodes))]

namespace Actors.Cluster.Tests;

/// <summary>The cluster of all the tests that leave its membership alone.</summary>
public sealed class ThreeNodes : IAsyncLifetime
{
    public TestNode A { get; } = new();

    public TestNode B { get; private set; }

    public TestNode C { get; private set; }

    public TestNode[] All => [A, B, C];

    public async ValueTask InitializeAsync()
    {
        await A.StartAsync();
        B = await new TestNode(A).StartAsync();
        C = await new TestNode(A).StartAsync();
        await Task.WhenAll(All.Select(node => node.SeesAsync(3)));
    }

    public async ValueTask DisposeAsync()
    {
        await C.DisposeAsync();
        await B.DisposeAsync();
        await A.DisposeAsync();
    }
}
