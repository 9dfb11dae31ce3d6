using System.Diagnostics.CodeAnalysis;

namespace Actors.Extensibility;

/// <summary>What the other Actors packages need of the runtime. Applications need none of it.</summary>
[Experimental(DiagnosticId)]
public static class ActorSeams
{
    /// <summary>The length of the longest key.</summary>
    public const int MaxKeyLength = KeyedKind.MaxKeyLength;

    internal const string DiagnosticId = "ACTORS001";

    /// <summary>Makes a promise for <see cref="ActorGateway.Send"/>. Its deadline runs from now, sent or not.</summary>
    /// <param name="system">The system whose clock and shutdown apply.</param>
    /// <param name="timeout">Null for <see cref="ActorOptions.RequestTimeout"/>. It may be infinite.</param>
    /// <param name="cancellationToken">Abandons the promise, with an <see cref="OperationCanceledException"/>.</param>
    /// <param name="outcome">What the promise comes to.</param>
    public static Promise<T> CreatePromise<T>(
        ActorSystem system, TimeSpan? timeout, CancellationToken cancellationToken, out ValueTask<Result<T>> outcome)
    {
        RequestTerms terms = new(timeout, cancellationToken) { FromGateway = true };
        outcome = Request<T>.Promised(system, terms, out var pledge).Outcome;
        return new(pledge);
    }

    /// <summary>Makes the calling actor, if any, the holder of a promise that was never sent to one.</summary>
    public static void Hold<T>(Promise<T> promise)
    {
        if (ActorCell.Running is { } cell)
        {
            promise.Pledge.HoldBy(cell);
        }
    }

    /// <summary>Spawns an actor whose base class has to be set up before the actor starts.</summary>
    /// <param name="system">The system to run it in.</param>
    /// <param name="attendant">Sets it up, and learns of its end.</param>
    /// <param name="defaultSupervision">Applies unless the actor names its own.</param>
    /// <exception cref="ActorException">The system is stopping its actors.</exception>
    public static ActorRef<TActor> Spawn<[DynamicallyAccessedMembers(ActorFactory.Constructors)] TActor>(
        ActorSystem system, ActorAttendant attendant, Supervision defaultSupervision)
        where TActor : Actor => new(new SpawnedKind(system, ActorFactory.For<TActor>(), system.Population.Spawned)
        {
            Attendant = attendant,
            Supervision = defaultSupervision,
        }.Spawn());

    /// <summary>
    /// Derives a value from a message. If the calling actor is handling a publication of that very object, the value
    /// is made once for each key, and shared among the group's members.
    /// </summary>
    public static TValue OncePerPublication<TKey, TValue>(
        object message, TKey key, Func<object, TKey, TValue> create) =>
        ActorCell.Running?.Envelope is Membership.Copy copy && ReferenceEquals(copy.Message, message)
            ? copy.Publication.Once(key, create)
            : create(message, key);
}
