namespace Actors;

/// <summary>A key, as a recipient. It remembers the key's last cell, to spare most sends the look-up.</summary>
internal sealed class KeyedAddress(KeyedKind kind, string key, ActorCell? known = null) : IRecipient
{
    public ActorSystem System => kind.System;

    public Type ActorType => kind.Factory.ActorType;

    public ActorCell? Cell => kind.Find(key);

    KeyedKind Kind => kind;

    string Key => key;

    public ActorError? Post(Envelope envelope, bool mayRunHere = false)
    {
        if (known is { Mailbox.IsClosed: false } cell && cell.Post(envelope, mayRunHere) is var refusal
            && refusal?.Code is not SystemError.ReceiverDown)
        {
            return refusal;
        }

        return kind.Post(key, envelope, mayRunHere, out known);
    }

    public override bool Equals(object? obj) => obj is KeyedAddress other && other.Kind == kind && other.Key == key;

    public override int GetHashCode() => HashCode.Combine(kind, key);

    public override string ToString() => Names.Of(ActorType, key);
}
