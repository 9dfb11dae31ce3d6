namespace Actors;

/// <summary>
/// A message whose answer is up to a pledge. It takes the place of a request that has been promised, stashed or passed
/// on, and it is what travels when the asker made the promise itself.
/// </summary>
internal sealed class PromisedEnvelope(Pledge pledge) : CountedEnvelope
{
    /// <summary>Whether it has a place under the mailbox limit, which one that comes back from a stash has not.</summary>
    bool admitted;

    public Pledge Pledge => pledge;

    /// <summary>Whether the message itself holds the promise, as it does a responder. Otherwise it is a request.</summary>
    public bool CarriesPromise { get; init; }

    /// <summary>Whether the handler has been given the promise, so that it may return without answering.</summary>
    public bool IsPromised { get; set; }

    public override bool IsWanted => pledge.IsPending || (CarriesPromise && !pledge.IsAbandoned);

    public override bool TryAdmit(ActorCell cell)
    {
        pledge.HeadFor(cell);
        return admitted = base.TryAdmit(cell);
    }

    public override Envelope? Open(ActorCell cell)
    {
        if (admitted)
        {
            base.Open(cell);
        }

        if (!IsWanted)
        {
            return null;
        }

        pledge.HoldBy(cell);
        return this;
    }

    public override void Complete(ActorCell cell)
    {
        if (CarriesPromise || IsPromised)
        {
            pledge.EndWork();
        }
        else
        {
            pledge.Take()?.Complete(cell);
        }
    }

    public override void Fail(ActorError error) => pledge.Take()?.Fail(error);
}
