namespace Actors.Tests;

public static class Endings
{
    /// <summary>Waits until the actor has ended and has told all who watch it, and returns the reason's code.</summary>
    public static async Task<Enum> Ended<TActor>(this ActorRef<TActor> actor)
    {
        var reason = await actor.WaitForExitAsync().Soon();
        await actor.WaitForExitAsync().Soon(); // This watcher comes too late to be told among the others.
        return reason.Code;
    }

    public static Task<Enum> End<TActor>(this ActorRef<TActor> actor, Enum? reason = null)
    {
        actor.Stop(reason ?? ExitReason.UserShutdown);
        return actor.Ended();
    }

    public static Task Throw<TException>(this ActorRef<Puppet> puppet)
        where TException : Exception, new() =>
        puppet.Do(_ => throw new TException()).FailsWith(SystemError.RuntimeError);
}
