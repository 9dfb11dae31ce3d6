using System.Data.Common;

namespace RestDemo;

/// <summary>All that differs between one machine and many.</summary>
static class Deployment
{
    public static ActorsBuilder DeployAsConfigured(this ActorsBuilder actors, IConfiguration configuration)
    {
        if (!string.IsNullOrEmpty(configuration["Actors:Cluster:Port"]))
        {
            actors.AddCluster(configuration, cluster => cluster.AddMessage<LotChanged>());
        }

        var database = new DbConnectionStringBuilder { ConnectionString = configuration.GetConnectionString("Actors") };
        return database.ContainsKey("Host") || database.ContainsKey("Server")
            ? actors.AddPostgresStore()
            : actors.AddSqliteStore();
    }
}
