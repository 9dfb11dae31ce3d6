namespace Actors;

/// <summary>
/// A message whose answer is up to a pledge. It takes the place of a request that has been promised, stashed or passed
/// on, and it is what travels when the asker made the promise itself.
/// </summary>
internal sealed class PromisedEnvelope(Pledge pledge) : ReissuedEnvelope
{
    public Pledge Pledge => pledge;

    /// <summary>
    /// Whether the message itself holds the promise, as it does a responder. Otherwise it is a request.
    /// </summary>
    public bool CarriesPromise { get; init; }

    /// <summary>Whether the handler has been given the promise, so that it may return without answering.</summary>
    public bool IsPromised { get; set; }

    public override bool IsWanted => pledge.IsPending || (CarriesPromise && !pledge.IsAbandoned);

    public override bool TryAdmit(ActorCell cell)
    {
        pledge.HeadFor(cell);
        return base.TryAdmit(cell);
    }

    public override Envelope? Open(ActorCell cell)
    {
        base.Open(cell);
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
        else if (pledge.Take() is { } request)
        {
            // An error is to name what this actor got, which may not be what was first asked.
            request.Message = Message;
            request.Complete(cell);
        }
    }

    public override void Fail(ActorError error) => pledge.Take()?.Fail(error);
}
