using Actors.Storage;
using Actors.Storage.Postgres;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Actors;

/// <summary>Adds the shared store.</summary>
public static class PostgresStoreExtensions
{
    /// <summary>
    /// Keeps durable actors' state in PostgreSQL, in tables that it makes. It replaces any other store.
    /// </summary>
    /// <param name="actors">What <c>AddActors</c> returned.</param>
    /// <param name="connectionString">Null means <c>ConnectionStrings:Actors</c>.</param>
    /// <returns><paramref name="actors"/>, for chaining.</returns>
    public static ActorsBuilder AddPostgresStore(this ActorsBuilder actors, string? connectionString = null)
    {
        ArgumentNullException.ThrowIfNull(actors);
        actors.Services.RemoveAll<IActorStore>().AddSingleton<IActorStore>(services => new PostgresStore(
            connectionString ?? services.GetService<IConfiguration>()?.GetConnectionString("Actors")));
        return actors;
    }
}
