namespace Actors;

/// <summary>
/// The name by which the nodes of a cluster know a message, an error enum or an actor, so that the type can be renamed
/// while old and new nodes run together. Without it, the name is the type's full name.
/// </summary>
/// <param name="name">Unique within the application.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Enum, Inherited = false)]
public sealed class WireNameAttribute(string name) : Attribute
{
    /// <summary>The name on the wire.</summary>
    public string Name => name;
}
