namespace Actors;

/// <summary>The actors of one type, one for each key. <c>AddKeyedActor</c> makes this injectable.</summary>
/// <typeparam name="TActor">The actors' class.</typeparam>
public sealed class KeyedActors<TActor>
    where TActor : Actor
{
    readonly KeyedKind kind;

    internal KeyedActors(KeyedKind kind) => this.kind = kind;

    /// <summary>The number of keys whose actor is in memory now.</summary>
    public int ActiveCount => kind.Count;

    /// <summary>A handle to the one actor of a key. The actor starts with its first message.</summary>
    /// <param name="key">1 to 512 characters, compared ordinally.</param>
    /// <exception cref="ActorException">
    /// The key is empty or too long (<see cref="SystemError.InvalidKey"/>).
    /// </exception>
    public ActorRef<TActor> this[string key] => new(kind.AddressOf(key));
}
