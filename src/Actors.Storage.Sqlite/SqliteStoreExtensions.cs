using Actors.Storage;
using Actors.Storage.Sqlite;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Actors;

/// <summary>Adds the embedded store.</summary>
public static class SqliteStoreExtensions
{
    /// <summary>
    /// Keeps durable actors' state in an SQLite file, which is made on first use. It replaces any other store.
    /// </summary>
    /// <param name="actors">What <c>AddActors</c> returned.</param>
    /// <param name="connectionString">
    /// Null means <c>ConnectionStrings:Actors</c>, or else <c>actors.db</c> in the application's content root.
    /// </param>
    /// <returns><paramref name="actors"/>, for chaining.</returns>
    public static ActorsBuilder AddSqliteStore(this ActorsBuilder actors, string? connectionString = null)
    {
        ArgumentNullException.ThrowIfNull(actors);
        actors.Services.RemoveAll<IActorStore>().AddSingleton<IActorStore>(services => new SqliteStore(
            connectionString ?? services.GetService<IConfiguration>()?.GetConnectionString("Actors"),
            services.GetService<IHostEnvironment>()?.ContentRootPath ?? ""));
        return actors;
    }
}
