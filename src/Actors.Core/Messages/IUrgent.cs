namespace Actors;

/// <summary>
/// Marks a message or request that overtakes all the normal ones in a mailbox. Urgent ones keep their own order, and
/// none interrupts a running handler.
/// </summary>
public interface IUrgent;
