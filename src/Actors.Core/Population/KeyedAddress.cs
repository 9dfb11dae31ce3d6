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
        ActorError? refusal;
        if (known is { Mailbox.IsClosed: false } cell
            && (refusal = cell.Post(envelope, mayRunHere))?.Code is not SystemError.ReceiverDown)
        {
            return refusal;
        }

        // Other threads share this handle, so the field must not see a cell that then loses the race for the key.
        refusal = kind.Post(key, envelope, mayRunHere, out var found);
        known = refusal is null ? found : null;
        return refusal;
    }

    public override bool Equals(object? obj) => obj is KeyedAddress other && other.Kind == kind && other.Key == key;

    public override int GetHashCode() => HashCode.Combine(kind, key);

    public override string ToString() => Names.Of(ActorType, key);
}
