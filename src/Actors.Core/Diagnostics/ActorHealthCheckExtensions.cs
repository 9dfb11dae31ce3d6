using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Actors;

/// <summary>Reports an actor system's health.</summary>
public static class ActorHealthCheckExtensions
{
    /// <summary>
    /// Adds the check <c>actors</c>, which fails once shutdown has begun or if no turn can be had. Where the
    /// application has them, it adds <c>actors-store</c> and <c>actors-cluster</c> too.
    /// </summary>
    /// <param name="checks">What <c>AddHealthChecks</c> returned.</param>
    /// <param name="tags">Given to each of the checks, for an endpoint to choose by.</param>
    /// <returns><paramref name="checks"/>, for chaining.</returns>
    public static IHealthChecksBuilder AddActorChecks(this IHealthChecksBuilder checks, params string[] tags)
    {
        ArgumentNullException.ThrowIfNull(checks);
        checks.Services.AddActors().Services.AddOptions<HealthCheckServiceOptions>().Configure<ActorSystem>(
            (options, system) =>
            {
                foreach (var check in HealthCheck.AllFor(system))
                {
                    options.Registrations.Add(new(check.Name, check, null, tags, system.Options.RequestTimeout));
                }
            });
        return checks;
    }
}
