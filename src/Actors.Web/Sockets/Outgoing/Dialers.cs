using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Actors.Web.Sockets;

/// <summary>Runs the outgoing connections, and holds the host's shutdown until they have closed.</summary>
internal sealed class Dialers(ActorSystem system) : IHostedService
{
    readonly ConcurrentDictionary<Dialer, Task> running = [];

    public static void Register(IServiceCollection services)
    {
        services.TryAddSingleton<Dialers>();
        services.AddHostedService(provider => provider.GetRequiredService<Dialers>());
    }

    /// <summary>As the actor's interleaved work, a connection keeps it from being passivated.</summary>
    public IDisposable Start(Actor actor, Dialer dialer)
    {
        actor.Interleave(async () =>
        {
            using var tie = actor.StoppingToken.UnsafeRegister(_ => dialer.Dispose(), null);
            await (running[dialer] = RunOffTurn(dialer, actor.Self));
            running.TryRemove(dialer, out _);
        });
        return dialer;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task StopAsync(CancellationToken cancellationToken) => await Task.WhenAll(running.Values)
        .WaitAsync(cancellationToken)
        .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    Task RunOffTurn(Dialer dialer, ActorRef actor)
    {
        // A connection must not keep the trace or the logging scope of the handler that asked for it.
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Run(() => dialer.RunAsync(actor, system.Stopping), CancellationToken.None);
        }
    }
}
