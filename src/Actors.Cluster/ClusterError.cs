namespace Actors.Cluster;

/// <summary>
/// Why a node refused to spawn or look up an actor. A lost node gives <see cref="SystemError.NodeUnreachable"/>.
/// </summary>
public enum ClusterError
{
    /// <summary>The node has no spawnable actor of that name.</summary>
    UnknownActorType = 1,

    /// <summary>The arguments fit none of the actor's constructors.</summary>
    WrongArguments,

    /// <summary>The actor is not of the type that the handle was to have.</summary>
    WrongHandleType,

    /// <summary>No actor is published under that name.</summary>
    NameNotFound,
}
