using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Actors;

/// <summary>Runs an application's actors. <c>AddActors</c> registers it as a singleton and a hosted service.</summary>
public sealed class ActorSystem : IHostedLifecycleService, IDisposable
{
    readonly Watchdog? watchdog;

    internal ActorSystem(
        IServiceProvider services,
        ActorOptions options,
        IEnumerable<ActorRegistration> registrations,
        TimeProvider time,
        ILogger<ActorSystem> logger)
    {
        Services = services;
        Scheduler = services.GetService<IScheduler>();
        Options = options;
        Time = time;
        Logger = new GuardedLogger(logger);
        Telemetry = new Telemetry(this);
        DeadLetters = new DeadLetters(time, Logger);
        Groups = new ActorGroups(this);
        Deadlines = new Deadlines(time, options.RequestTimeout);
        Shutdown = new Shutdown(this);
        Storage = ActorStorage.For(this, registrations);
        Population = new Population(this, registrations);
        Network = services.GetService<ClusterTransport>() is { } transport ? new(this, transport) : null;
        watchdog = Scheduler is null ? new(this) : null;
        Telemetry.Metrics.ObservePopulation();
    }

    /// <summary>
    /// The clock behind every timeout and timer: the application's <see cref="TimeProvider"/> service.
    /// </summary>
    public TimeProvider Time { get; }

    /// <summary>The groups that actors <see cref="Actor.Join"/>, by name.</summary>
    public ActorGroups Groups { get; }

    /// <summary>The messages that could not be delivered.</summary>
    public DeadLetters DeadLetters { get; }

    /// <summary>The number of actors that are alive now.</summary>
    public int ActorCount => Population.Count;

    /// <summary>
    /// Cancelled as shutdown begins, while actors still run. Code that brings in new work should end.
    /// </summary>
    public CancellationToken Stopping => Shutdown.Stopping;

    internal IServiceProvider Services { get; }

    /// <summary>Set only where a test takes every turn itself.</summary>
    internal IScheduler? Scheduler { get; }

    internal ActorOptions Options { get; }

    internal ILogger Logger { get; }

    internal Deadlines Deadlines { get; }

    internal Population Population { get; }

    internal Shutdown Shutdown { get; }

    internal ActorStorage? Storage { get; }

    internal Network? Network { get; }

    internal JsonSerializerOptions Json => field ??= ActorJson.Create(Services.GetServices<ActorJson>());

    internal Telemetry Telemetry { get; }

    /// <summary>Starts an actor that is not registered. It lives until it is stopped.</summary>
    /// <param name="arguments">The constructor's arguments that do not come from dependency injection.</param>
    /// <exception cref="ActorException">The system is stopping its actors.</exception>
    public ActorRef<TActor> Spawn<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        params object[] arguments)
        where TActor : Actor => new(Population.Spawn<TActor>(arguments));

    /// <summary>Starts a lambda actor, whose state is the variables that its handlers capture.</summary>
    /// <param name="receive">Makes the behaviour from the actor itself. It runs again on a restart.</param>
    /// <param name="supervision">What happens after a handler throws. The default is a restart.</param>
    /// <param name="detached">Whether the actor gets a thread of its own, so that it may block.</param>
    /// <exception cref="ActorException">The system is stopping its actors.</exception>
    [OverloadResolutionPriority(1)]
    public ActorRef Spawn(Func<Actor, Behavior> receive, Supervision? supervision = null, bool detached = false) =>
        new(SpawnedKind.Spawn(this, LambdaActor.Factory(receive, supervision, detached)));

    /// <summary>Starts an actor that is one function over its inbox, and ends when that returns.</summary>
    /// <param name="run">
    /// Runs on the actor. A stop cancels its receive and its <see cref="Actor.StoppingToken"/>.
    /// </param>
    /// <param name="supervision">What happens after it throws. The default is a stop; a restart runs it again.</param>
    /// <param name="detached">Whether the actor gets a thread of its own, so that it may block.</param>
    /// <exception cref="ActorException">The system is stopping its actors.</exception>
    public ActorRef Spawn(Func<Inbox, Task> run, Supervision? supervision = null, bool detached = false) =>
        new(SpawnedKind.Spawn(this, Inbox.Factory(run, supervision, detached)));

    /// <summary>Starts a pool: several workers behind one handle. A worker that ends is replaced.</summary>
    /// <param name="options">The pool's size and routing.</param>
    /// <param name="arguments">The workers' constructor arguments that do not come from dependency injection.</param>
    /// <exception cref="ActorException">The system is stopping its actors.</exception>
    public ActorRef<TActor> SpawnPool<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        PoolOptions options, params object[] arguments)
        where TActor : Actor => new(Pool.Spawn(this, ActorFactory.For<TActor>(arguments), options));

    /// <summary>Makes an inbox, with which ordinary code can act as an actor. Dispose it when done.</summary>
    /// <exception cref="ActorException">The system is stopping its actors.</exception>
    public Inbox CreateInbox() => Inbox.Create(this);

    /// <summary>Waits until no actor that this system's <c>Spawn</c> started is alive, nor any child of one.</summary>
    public Task WaitForSpawnedAsync(CancellationToken cancellationToken = default) =>
        Population.WaitForSpawnedAsync(cancellationToken);

    /// <summary>Drains the mailboxes and stops every actor. A host calls this itself.</summary>
    /// <param name="cancellationToken">Ends the wait: the remaining actors are killed and their requests fail.</param>
    public Task ShutdownAsync(CancellationToken cancellationToken = default) => Shutdown.RunAsync(cancellationToken);

    /// <summary>Kills the actors that a shutdown has not stopped, without waiting for them.</summary>
    public void Dispose()
    {
        Shutdown.Abort();
        Deadlines.Dispose();
        Storage?.Dispose();
        Network?.Dispose();
        Telemetry.Dispose();
        watchdog?.Dispose();
    }

    Task IHostedLifecycleService.StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    Task IHostedService.StartAsync(CancellationToken cancellationToken)
    {
        Population.StartRegistered();
        Storage?.Alarms.Expect(Time.GetUtcNow());
        return Task.CompletedTask;
    }

    Task IHostedLifecycleService.StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // The two halves of shutdown bracket every other service's StopAsync, whatever the order of registration. So
    // the web server can finish its requests, and a background service can use handles to the last.
    Task IHostedLifecycleService.StoppingAsync(CancellationToken cancellationToken)
    {
        Shutdown.Begin();
        return Task.CompletedTask;
    }

    Task IHostedService.StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    Task IHostedLifecycleService.StoppedAsync(CancellationToken cancellationToken) => ShutdownAsync(cancellationToken);
}
