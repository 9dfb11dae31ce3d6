using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Actors;

/// <summary>Adds an actor system to an application.</summary>
public static class ActorsServiceCollectionExtensions
{
    /// <summary>
    /// Registers <see cref="ActorSystem"/> as a hosted service, with its options bound from the <c>Actors</c>
    /// configuration section. Calling it again adds to the same system.
    /// </summary>
    /// <param name="services">The application's services.</param>
    /// <param name="configure">Runs after the configuration is bound.</param>
    public static ActorsBuilder AddActors(this IServiceCollection services, Action<ActorOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.AddLogging();
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IConfigureOptions<ActorOptions>, ActorOptionsSetup>());
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IValidateOptions<ActorOptions>, ActorOptionsSetup>());
        if (configure is not null)
        {
            services.Configure(configure);
        }

        services.TryAddSingleton(provider =>
        {
            ActorDependencies.RequireAll(provider, services);
            return new ActorSystem(
                provider,
                provider.GetRequiredService<IOptions<ActorOptions>>().Value,
                provider.GetServices<ActorRegistration>(),
                provider.GetRequiredService<TimeProvider>(),
                provider.GetRequiredService<ILogger<ActorSystem>>());
        });
        services.AddHostedService(provider => provider.GetRequiredService<ActorSystem>());
        return new ActorsBuilder(services);
    }
}
