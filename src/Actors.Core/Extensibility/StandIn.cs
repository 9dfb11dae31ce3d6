using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Extensibility;

/// <summary>Makes actors that bear another type's name, and hand every message to a callback.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public static class StandIn
{
    /// <summary>Takes a message, on the stand-in's turn.</summary>
    /// <param name="message">The message.</param>
    /// <param name="sender">The actor that sent it, if one did.</param>
    /// <param name="key">The stand-in's key, if it has one.</param>
    /// <param name="reply">Does what <see cref="Actor.Reply"/> does, but later and from any thread.</param>
    public delegate void Listener(object message, ActorRef? sender, string? key, Func<object?, bool> reply);

    /// <summary>Spawns a stand-in, whose handle can be cast to <paramref name="actorType"/>.</summary>
    public static ActorRef Spawn(ActorSystem system, Type actorType, Listener listener) =>
        new(SpawnedKind.Spawn(system, Factory(actorType, listener)));

    /// <summary>Puts stand-ins behind a registered type: one for each key, or else one, even for a pool.</summary>
    /// <exception cref="InvalidOperationException">The type is not registered.</exception>
    public static void Replace(IServiceCollection services, Type actorType, Listener listener)
    {
        for (var i = 0; i < services.Count; i++)
        {
            if (services[i].ImplementationInstance is ActorRegistration real && real.Factory.ActorType == actorType)
            {
                var factory = Factory(actorType, listener);
                services[i] = ServiceDescriptor.Singleton(real with { Factory = factory, Pooled = null });
                return;
            }
        }

        throw new InvalidOperationException(
            $"{actorType.Name} is not registered, so nothing can stand in for it. Call AddActor, AddKeyedActor or " +
            "AddPool first; under WebApplicationFactory, replace it in ConfigureTestServices.");
    }

    static ActorFactory Factory(Type actorType, Listener listener) => new(actorType, _ => new LambdaActor(
        self => new Behavior().On((object message) => listener(message, self.Sender, self.Cell.Key, Replier(self))),
        Supervision.Resume));

    static Func<object?, bool> Replier(Actor self)
    {
        if (Replies.IsAwaited(self.Cell.Envelope!))
        {
            var promise = new Promise<object?>(self.Cell.Promise());
            return reply => reply is ActorError error ? promise.Fail(error) : promise.Deliver(reply);
        }

        var (sender, from) = (self.Sender, self.Self);
        return reply =>
        {
            if (sender is not null && reply is not null)
            {
                ActorStepper.Send(sender, reply, from);
            }

            return sender is not null;
        };
    }
}
