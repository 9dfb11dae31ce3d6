namespace Actors;

/// <summary>The actor behind <c>Spawn(self => behavior)</c>.</summary>
internal sealed class LambdaActor(Func<Actor, Behavior> receive, Supervision? supervision) : Actor
{
    protected internal override Supervision? Supervision => supervision;

    public static ActorFactory Factory(Func<Actor, Behavior> receive, Supervision? supervision, bool detached)
    {
        ArgumentNullException.ThrowIfNull(receive);
        return new(typeof(LambdaActor), _ => new LambdaActor(receive, supervision)) { IsDetached = detached };
    }

    protected internal override Behavior Receive() => receive(this);
}
