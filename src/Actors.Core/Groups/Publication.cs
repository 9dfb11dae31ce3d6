namespace Actors;

/// <summary>
/// One call of <see cref="ActorGroup.Publish"/>: the model for its members' envelopes, and what they share.
/// </summary>
internal sealed class Publication : Envelope
{
    volatile Derived? derived;

    /// <summary>Derives something from the message, such as its JSON, once for all members.</summary>
    public TValue Once<TKey, TValue>(TKey key, Func<object, TKey, TValue> create)
    {
        if (Find<TKey, TValue>(key) is { } known)
        {
            return known.Value;
        }

        lock (this)
        {
            if (Find<TKey, TValue>(key) is not { } made)
            {
                derived = made = new(key, create(Message, key)) { Next = derived };
            }

            return made.Value;
        }
    }

    Derived<TKey, TValue>? Find<TKey, TValue>(TKey key)
    {
        for (var entry = derived; entry is not null; entry = entry.Next)
        {
            if (entry is Derived<TKey, TValue> typed && EqualityComparer<TKey>.Default.Equals(typed.Key, key))
            {
                return typed;
            }
        }

        return null;
    }

    abstract class Derived
    {
        public Derived? Next { get; init; }
    }

    sealed class Derived<TKey, TValue>(TKey key, TValue value) : Derived
    {
        public TKey Key => key;

        public TValue Value => value;
    }
}
