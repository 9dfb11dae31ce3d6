using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Actors;

/// <summary>One part of a system, and how to find what is wrong with it, if anything.</summary>
internal sealed class HealthCheck(string name, Func<Task<string?>> findTrouble) : IHealthCheck
{
    public string Name => name;

    public static IEnumerable<HealthCheck> AllFor(ActorSystem system)
    {
        var strand = new Strand(system);
        yield return new("actors", () => TakeTurnAsync(system, strand));
        if (system.Storage is { } storage)
        {
            yield return new("actors-store", storage.FindTroubleAsync);
        }

        if (system.Network is { Transport: var transport })
        {
            yield return new(
                "actors-cluster", () => Task.FromResult(transport.IsMember ? null : "This node is not a member."));
        }
    }

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken) =>
        await findTrouble().WaitAsync(cancellationToken) is { } trouble
            ? HealthCheckResult.Unhealthy(trouble)
            : HealthCheckResult.Healthy();

    static Task<string?> TakeTurnAsync(ActorSystem system, Strand strand)
    {
        var trouble = new TaskCompletionSource<string?>(TaskCreationOptions.RunContinuationsAsynchronously);
        strand.Run(trouble, found => found.SetResult(system.Shutdown.HasBegun ? Errors.ShuttingDown.Message : null));
        return trouble.Task;
    }
}
