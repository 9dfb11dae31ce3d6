namespace Actors;

internal static class RemoteErrors
{
    public static readonly ActorError Backlog =
        new(SystemError.MailboxFull, "Too much is waiting for the actor's node.");

    public static readonly ActorError Forgotten = new(SystemError.ReceiverDown, "The actor ended some time ago.");

    public static readonly ActorError UnknownActor =
        new(SystemError.UnknownMessage, "The node has no actor type of that name registered.");

    public static readonly ActorError UnknownType = new(
        SystemError.UnknownMessage, "The receiving node does not know the type. Register it on every node.");

    public static ActorError Unreachable(string node) =>
        new(SystemError.NodeUnreachable, $"The node {node} has left the cluster.");

    public static ActorError Unlocated(Exception cause) =>
        new(SystemError.NodeUnreachable, $"The actor's node could not be found: {cause.Message}") { Cause = cause };

    public static ActorError Unregistered(Type type) => new(
        SystemError.UnknownMessage, $"{type} cannot go to another node. Register it with AddMessage in AddCluster.");

    public static ActorError TooLarge(int bytes) => new(
        SystemError.MessageTooLarge, $"The message takes {bytes} bytes, which is over Actors:Cluster:MaxMessageBytes.");

    public static ActorError BadJson(Type type, Exception cause) =>
        new(SystemError.UnreadableMessage, $"{type.Name} cannot cross as JSON: {cause.Message}") { Cause = cause };
}
