namespace Actors;

/// <summary>Carries a storage error out of an actor's start or assignment, so that askers get its own code.</summary>
internal sealed class StorageException(ActorError error) : Exception(error.Message, error.Cause)
{
    public ActorError Error => error;
}

internal static class StorageErrors
{
    public static readonly ActorError Conflict = new(
        SystemError.StateConflict, "Another process has written this actor's state. It will be loaded again.");

    public static ActorError Unavailable(Exception cause) =>
        new(SystemError.StoreUnavailable, $"The store failed: {cause.Message}") { Cause = cause };

    public static ActorError TooLarge(ActorCell cell, int bytes) => new(
        SystemError.StateTooLarge,
        $"The state of {cell} would take {bytes} bytes, which is over Actors:Storage:MaxStateBytes.");

    public static ActorError Newer(ActorCell cell, int stored, int known) => new(
        SystemError.StateUnreadable,
        $"The state of {cell} has version {stored}, but this code reads up to {known}. It is left as it is.");

    public static ActorError Unreadable(ActorCell cell, Exception cause) =>
        new(SystemError.StateUnreadable, $"The state of {cell} cannot be read, and is left as it is: {cause.Message}")
        {
            Cause = cause,
        };
}
