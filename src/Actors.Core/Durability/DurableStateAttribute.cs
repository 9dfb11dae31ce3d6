namespace Actors;

/// <summary>
/// Names a durable actor's state in the store. Without it, the name is that of the class, at version 1.
/// </summary>
/// <param name="name">
/// 1 to 100 ASCII letters, digits, dots, dashes and underscores. It lets the class be renamed.
/// </param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class DurableStateAttribute(string name) : Attribute
{
    /// <summary>The name that the state is stored under.</summary>
    public string Name => name;

    /// <summary>
    /// Raise it when stored JSON no longer fits the state's type, and override <c>Upgrade</c>. At least 1.
    /// </summary>
    public int Version { get; init; } = 1;
}
