using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Actors.Storage.Tests;

public sealed class StoreSamples(PostgresServer server)
{
    [Fact]
    public async Task Sqlite_takes_its_file_from_configuration()
    {
        await using var database = new SqliteDatabase();
        await AssertStoresAsync(database, services =>
        {
            // <sample:sqlite-store>
            services.AddActors().AddKeyedActor<Counter>().AddSqliteStore();
            // </sample>
        });
    }

    [Fact]
    public async Task Postgres_takes_its_server_from_configuration()
    {
        await using var database = new PostgresDatabase(server);
        await AssertStoresAsync(database, services =>
        {
            // <sample:postgres-store>
            services.AddActors().AddKeyedActor<Counter>().AddPostgresStore();
            // </sample>
        });
    }

    static async Task AssertStoresAsync(Database database, Action<IServiceCollection> register)
    {
        await database.InitializeAsync();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddInMemoryCollection([new("ConnectionStrings:Actors", database.ConnectionString)]);
        register(builder.Services);
        var host = builder.Build();
        await using var node = new Node(host);
        await host.StartAsync();

        await node.AddAsync("a");

        Assert.Equal(1L, await database.RunAsync("SELECT count(*) FROM actor_state"));
    }
}
