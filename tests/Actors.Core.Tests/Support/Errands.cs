using Actors.Extensibility;

namespace Actors.Tests;

/// <summary>A request that any actor may answer with text.</summary>
public sealed record Query(string Text = "") : IRequest<Actor, string>;

/// <summary>A message that carries its own promise, as one with a responder does.</summary>
public sealed record Call(Promise<string> Promise);

public static class Errands
{
    public static Task<string> Ask(this ActorRef actor, string text = "", CancellationToken token = default) =>
        actor.RequestAsync(new Query(text), token).Soon();

    /// <summary>Completes once a message has been handled, and so those that were sent before it.</summary>
    public static Task Tell(this ActorRef actor, object message) => actor.RequestAsync(message).Soon();

    public static Task<Result<string>> Call(this TestHost host, ActorRef actor)
    {
        var promise = ActorSeams.CreatePromise<string>(host.System, null, default, out var outcome);
        ActorGateway.For(actor).Send(null, new Call(promise), promise);
        return outcome.Soon();
    }

    /// <summary>An actor that answers each query with its own name and the query's text.</summary>
    public static ActorRef Answerer(this TestHost host, string name) =>
        host.System.Spawn(_ => new Behavior().Answer((Query query) => name + query.Text));

    /// <summary>Spawns an actor that takes no message until the gate is opened.</summary>
    public static async Task<(ActorRef Actor, TaskCompletionSource Gate)> SpawnHeld(
        this TestHost host, Func<Actor, Behavior> receive)
    {
        var (entered, gate) = (Waiting.Signal(), Waiting.Signal());
        var actor = host.System.Spawn(self => new Behavior()
            .On((TaskCompletionSource _) =>
            {
                entered.SetResult();
                return gate.Task;
            })
            .OrElse(receive(self)));
        actor.Send(gate);
        await entered.Task.Soon();
        return (actor, gate);
    }
}
