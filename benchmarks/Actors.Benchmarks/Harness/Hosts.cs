using Actors;

namespace Benchmarks;

internal static class Hosts
{
    /// <summary>A started host whose actors run with the default options.</summary>
    public static async Task<IHost> StartAsync(Action<ActorsBuilder>? register = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        var actors = builder.Services.AddActors();
        register?.Invoke(actors);
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }
}
