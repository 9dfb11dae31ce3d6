namespace Actors;

/// <summary>The errors that the runtime itself reports.</summary>
public enum SystemError
{
    /// <summary>No handler of the receiver matched the message.</summary>
    UnexpectedMessage = 1,

    /// <summary>The receiver has ended.</summary>
    ReceiverDown,

    /// <summary>No reply came in time.</summary>
    RequestTimeout,

    /// <summary>The receiver took the request and can no longer answer it.</summary>
    BrokenPromise,

    /// <summary>The receiver already has <see cref="ActorOptions.MailboxLimit"/> messages waiting.</summary>
    MailboxFull,

    /// <summary>Actors await each other in a circle, so that none could ever go on.</summary>
    RequestCycle,

    /// <summary>A handler, a constructor or a hook threw.</summary>
    RuntimeError,

    /// <summary>The key is new, and its type already has <see cref="ActorOptions.MaxActive"/> actors.</summary>
    TooManyActors,

    /// <summary>The actor system is shutting down.</summary>
    ShuttingDown,

    /// <summary>The key is empty or longer than 512 characters.</summary>
    InvalidKey,

    /// <summary>The reply is not of the type that the asker named.</summary>
    UnexpectedReply,

    /// <summary>
    /// The receiver would keep the message for later, but has <see cref="ActorOptions.StashLimit"/> of them.
    /// </summary>
    StashFull,

    /// <summary>None of the actors that were asked replied. The cause holds each one's error.</summary>
    AllRequestsFailed,

    /// <summary>The actor at one end of a stream stopped or restarted.</summary>
    StreamAborted,

    /// <summary>A consumer fell further behind than its buffer holds.</summary>
    StreamOverflow,

    /// <summary>The store could not be read or written. A change may or may not have been stored.</summary>
    StoreUnavailable,

    /// <summary>Another process wrote the actor's state first, so the change was not stored.</summary>
    StateConflict,

    /// <summary>The stored state does not fit the actor's code, or newer code wrote it.</summary>
    StateUnreadable,

    /// <summary>
    /// The state would be over <see cref="ActorStorageOptions.MaxStateBytes"/>, so the change was undone.
    /// </summary>
    StateTooLarge,

    /// <summary>
    /// The receiver's node has left the cluster or cannot be found. The request may or may not have run.
    /// </summary>
    NodeUnreachable,

    /// <summary>A type that was to cross between nodes is not registered on both.</summary>
    UnknownMessage,

    /// <summary>A value that was to cross between nodes could not be written or read as JSON.</summary>
    UnreadableMessage,

    /// <summary>A value that was to cross between nodes is over the size limit.</summary>
    MessageTooLarge,
}
