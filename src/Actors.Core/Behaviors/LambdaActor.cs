namespace Actors;

/// <summary>The actor behind <c>Spawn(self => behavior)</c>.</summary>
internal sealed class LambdaActor(Func<Actor, Behavior> receive) : Actor
{
    public static ActorFactory Factory(Func<Actor, Behavior> receive)
    {
        ArgumentNullException.ThrowIfNull(receive);
        return new(typeof(LambdaActor), _ => new LambdaActor(receive));
    }

    protected internal override Behavior Receive() => receive(this);
}
