namespace Actors;

/// <summary>
/// A stashed or forwarded message that first came within a limit. It stays within one wherever it is posted, so that
/// the network cannot fill a mailbox by way of another.
/// </summary>
internal class ReissuedEnvelope : CountedEnvelope
{
    /// <summary>Whether it has a place under the mailbox limit, which a replayed message has not.</summary>
    bool admitted;

    public override bool TryAdmit(ActorCell cell) => admitted = base.TryAdmit(cell);

    public override Envelope? Open(ActorCell cell) => admitted ? base.Open(cell) : this;
}
