namespace Actors;

/// <summary>
/// A message whose answer is up to a promise. It takes the place of a request that a handler has promised, and it is
/// what travels when the asker made the promise itself.
/// </summary>
internal sealed class PromisedEnvelope(Pledge? pledge) : CountedEnvelope
{
    public Pledge? Pledge => pledge;

    public override bool IsWanted => pledge is { IsAbandoned: false };

    public override bool Open(ActorCell cell)
    {
        base.Open(cell);
        if (!IsWanted)
        {
            return false;
        }

        pledge!.HoldBy(cell);
        return true;
    }

    public override void Complete(ActorCell cell) => pledge?.EndWork();

    public override void Fail(ActorError error) => pledge?.Take()?.Fail(error);
}
