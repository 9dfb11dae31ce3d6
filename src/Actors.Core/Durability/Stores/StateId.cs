namespace Actors.Storage;

/// <summary>
/// Whose state it is. Both parts are well-formed text without control characters, compared ordinally.
/// </summary>
/// <param name="Name">The stable name of the actor's type, of at most 100 characters.</param>
/// <param name="Key">The actor's key, escaped, of at most 2,560 bytes in UTF-8. Empty for an actor without one.</param>
public readonly record struct StateId(string Name, string Key);
