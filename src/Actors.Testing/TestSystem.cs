using System.Runtime.CompilerServices;
using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Actors.Testing;

/// <summary>
/// The real runtime with no threads and a fake clock: an actor handles a message only when the test says so.
/// </summary>
/// <remarks>
/// Each receiver has its own next message, the first in its mailbox. Starts, stops and the code after an <c>await</c>
/// are not messages, and run as needed. Use it from one thread at a time.
/// </remarks>
public sealed class TestSystem : IDisposable
{
    readonly AlarmClock clock = new();
    readonly ServiceProvider services;
    readonly Dispatcher dispatcher;
    bool disposed;

    /// <summary>Makes a system.</summary>
    /// <param name="configure">Registers actors, and the services that they need.</param>
    /// <param name="seed">Picks at random which actor takes each step. Without one, they take turns.</param>
    public TestSystem(Action<ActorsBuilder>? configure = null, int? seed = null)
    {
        var actors = new ServiceCollection().AddActors();
        configure?.Invoke(actors);
        var stepper = new ActorStepper(actors.Services);
        services = actors.Services.AddSingleton<TimeProvider>(clock).BuildServiceProvider(validateScopes: true);
        ActorSystem = services.GetRequiredService<ActorSystem>();
        dispatcher = new(stepper, ActorSystem.DeadLetters, seed);
        ((IHostedService)ActorSystem).StartAsync(default).GetAwaiter().GetResult();
    }

    /// <summary>The system, to spawn actors in. Its clock starts at midnight UTC on 1 January 2000.</summary>
    public ActorSystem ActorSystem { get; }

    /// <summary>The system's services, among them the handles of registered actors.</summary>
    public IServiceProvider Services => services;

    Dispatcher Dispatcher => disposed ? throw new ObjectDisposedException(nameof(TestSystem)) : dispatcher;

    /// <summary>Runs a scenario under many interleavings, each in a new system, until one fails.</summary>
    /// <param name="scenario">Runs as it would in <see cref="Run"/>, and throws to fail.</param>
    /// <param name="configure">Registers actors, and the services that they need.</param>
    /// <param name="runs">How many seeds to try, counting from 1. At least 1.</param>
    /// <param name="seed">The only seed to try, to replay a failure.</param>
    /// <exception cref="ExpectationException">A run failed. It names the seed.</exception>
    public static void Explore(
        Func<TestSystem, Task> scenario, Action<ActorsBuilder>? configure = null, int runs = 100, int? seed = null)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentOutOfRangeException.ThrowIfLessThan(runs, 1);
        foreach (var each in seed is { } only ? [only] : Enumerable.Range(1, runs))
        {
            using var test = new TestSystem(configure, each);
            try
            {
                test.Run(() => scenario(test));
            }
            catch (Exception exception) when (exception is not ExpectationException { Seed: not null })
            {
                throw test.dispatcher.Failure($"The scenario failed: {exception.Message}", exception);
            }
        }
    }

    /// <summary>Puts a message in a mailbox, as though <paramref name="from"/> had sent it.</summary>
    public void Inject(object message, ActorRef to, ActorRef? from = null)
    {
        ArgumentNullException.ThrowIfNull(to);
        ObjectDisposedException.ThrowIf(disposed, this);
        ActorStepper.Send(Own(to)!, message, Own(from));
    }

    /// <summary>Has an actor handle its next message, which must match.</summary>
    /// <param name="when">What the message must hold. Null means anything.</param>
    /// <param name="from">Its sender. Null means any, or none.</param>
    /// <param name="to">Its receiver. Null means any.</param>
    /// <returns>The message.</returns>
    /// <exception cref="ExpectationException">
    /// No actor can take such a message now, or the actor stashed it, skipped it or had no handler for it.
    /// </exception>
    public TMessage Expect<TMessage>(Func<TMessage, bool>? when = null, ActorRef? from = null, ActorRef? to = null)
    {
        var pattern = Pattern.Of(when, Own(from), Own(to));
        return Dispatcher.TryDispatch(pattern) is { } mail
            ? (TMessage)mail.Message
            : throw dispatcher.Failure($"Expected {pattern}, but no actor can take one next.");
    }

    /// <summary>Acts as <see cref="Expect"/> if an actor can take such a message now, or returns false.</summary>
    /// <inheritdoc cref="Expect" path="/param"/>
    /// <exception cref="ExpectationException">The actor stashed it, skipped it or had no handler for it.</exception>
    public bool Allow<TMessage>(Func<TMessage, bool>? when = null, ActorRef? from = null, ActorRef? to = null) =>
        Dispatcher.TryDispatch(Pattern.Of(when, Own(from), Own(to))) is not null;

    /// <summary>Fails if a matching message is first in its mailbox. It dispatches nothing.</summary>
    /// <inheritdoc cref="Expect" path="/param"/>
    /// <exception cref="ExpectationException">One is.</exception>
    public void Disallow<TMessage>(Func<TMessage, bool>? when = null, ActorRef? from = null, ActorRef? to = null)
    {
        var pattern = Pattern.Of(when, Own(from), Own(to));
        if (Dispatcher.ListMail().Where(mail => mail.Place is MessagePlace.Next or MessagePlace.Blocked)
            .Any(pattern.Matches))
        {
            throw dispatcher.Failure($"Disallowed {pattern}, but one is next.");
        }
    }

    /// <summary>Dispatches one message, whatever it is. False if no actor can take one.</summary>
    public bool DispatchOne() => Dispatcher.Dispatch(most: 1) == 1;

    /// <summary>Dispatches messages until no actor can take one, and returns their number.</summary>
    /// <exception cref="ExpectationException">The actors were still busy after a million steps.</exception>
    public int DispatchAll() => Dispatcher.Dispatch(most: int.MaxValue);

    /// <summary>Counts the messages in one actor's mailbox, or in all. Stashed and skipped ones are in none.</summary>
    public int CountMail(ActorRef? to = null)
    {
        Own(to);
        return Dispatcher.ListMail().Count(mail => mail.Place != MessagePlace.Stashed && mail.IsBetween(null, to));
    }

    /// <summary>
    /// Moves the clock on, stopping at each timer for what it sets off: a timeout, a restart, the code after a delay.
    /// Messages that timers send wait to be dispatched.
    /// </summary>
    public void Advance(TimeSpan time)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero);
        var end = clock.GetUtcNow() + time;
        Dispatcher.Settle();
        while (clock.GetUtcNow() < end)
        {
            clock.AdvanceToNextAlarm(end);
            dispatcher.Settle();
        }
    }

    /// <summary>Runs async code to its end on this thread, and dispatches messages whenever it awaits.</summary>
    /// <param name="scenario">What it throws is thrown here.</param>
    /// <exception cref="ExpectationException">It awaits something that no actor is working on.</exception>
    public void Run(Func<Task> scenario)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        Dispatcher.Run(scenario);
    }

    /// <summary>Kills the actors, runs their stop hooks, and disposes the services.</summary>
    public void Dispose()
    {
        if (!disposed)
        {
            disposed = true;
            ActorSystem.Dispose();
            dispatcher.WindDown();
            using var _ = new ContextSwitch(null);
            services.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    /// <summary>Another system's actor would match nothing, and so pass any <see cref="Disallow"/>.</summary>
    ActorRef? Own(ActorRef? actor, [CallerArgumentExpression(nameof(actor))] string? name = null) =>
        actor is null || ActorStepper.SystemOf(actor) == ActorSystem
            ? actor
            : throw new ArgumentException($"{actor} belongs to another actor system.", name);
}
