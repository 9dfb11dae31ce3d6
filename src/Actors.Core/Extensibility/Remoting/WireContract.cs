using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace Actors.Extensibility;

/// <summary>What may cross between nodes. Packages add to it with <c>services.Configure</c>.</summary>
[Experimental(ActorSeams.DiagnosticId)]
public sealed class WireContract
{
    /// <summary>The types of messages, replies and items, and the enums of error codes.</summary>
    public ISet<Type> Types { get; } = new HashSet<Type>();

    /// <summary>Apply between nodes only, and not to stored state.</summary>
    public IList<JsonConverter> Converters { get; } = [];

    /// <summary>Each returns a stand-in for a reply that cannot travel as it is, or null for any other reply.</summary>
    public IList<Func<object, Task<object>?>> ReplyAdapters { get; } = [];
}
