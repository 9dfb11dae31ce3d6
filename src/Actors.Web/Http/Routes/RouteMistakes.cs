namespace Actors.Web;

/// <summary>The ways to map a route wrongly, each with what to change.</summary>
internal static class RouteMistakes
{
    public static InvalidOperationException Unregistered(Type actor) => new(
        $"MapActor<{actor.Name}> needs a registered actor. After AddActors(), call AddActor<{actor.Name}>() for a " +
        $"single actor or AddKeyedActor<{actor.Name}>() for one per key.");

    public static InvalidOperationException NotKeyed(Type actor, string source) => new(
        $"MapActor<{actor.Name}> has {source}, but there is only one {actor.Name}. Register it with " +
        $"AddKeyedActor<{actor.Name}>() instead of AddActor<{actor.Name}>(), or remove the key.");

    public static InvalidOperationException NoKey(string? route, Type actor) => new(
        $"The route '{route}' does not say which {actor.Name} it is for. Put a {{key}} placeholder in the prefix " +
        $"of MapActor<{actor.Name}>, or pass it a key: function.");

    public static InvalidOperationException TwoKeys(string? route, string placeholder, Type actor) => new(
        $"The route '{route}' finds its {actor.Name} by {{{placeholder}}}, and nothing reads its {{key}}. Move " +
        $"{{key}} into the prefix of MapActor<{actor.Name}>, or pass it a key: function.");

    public static InvalidOperationException RequestOutsideGroup(string? route, Type request, Type actor) => new(
        $"The route '{route}' returns {request.Name}, a request for {actor.Name}, which nothing would send. Map it " +
        "on the group that MapActor returns, or wrap it in Results.Ok to make it the response.");

    public static InvalidOperationException Misspelt(string? route, string placeholder, string parameter) => new(
        $"The route '{route}' has the placeholder {{{placeholder}}}, but its handler takes '{parameter}'. Spell them " +
        "alike, or mark the parameter [FromQuery] if it is meant to come from the query.");

    public static InvalidOperationException ForeignMessage(string? route, MessageShape message, Type actor) => new(
        $"The route '{route}' returns {message.Type.Name}, a message for {message.Receiver?.Name}, but is mapped to " +
        $"{actor.Name}. Move it to the group of the actor that takes it, or return a message for {actor.Name}.");

    public static InvalidOperationException ResponderWithoutMessage(string? route, Type actor) => new(
        $"The route '{route}' takes a Responder that nothing would answer. Return an IMessage<{actor.Name}> that " +
        "carries it, or remove the parameter.");

    public static InvalidOperationException ResponderOutsideGroup(string? route) => new(
        $"The route '{route}' takes a Responder, which needs an actor. Map it on the group that MapActor returns.");
}
