using System.Reflection;

namespace Actors;

/// <summary>A registered durable actor's type, as the store knows it.</summary>
internal sealed record DurableType(string Name, int Version)
{
    const int LongestName = 100;

    public static bool IsDurable(Type actor) => typeof(IDurable).IsAssignableFrom(actor);

    public static DurableType Of(Type actor)
    {
        var named = actor.GetCustomAttribute<DurableStateAttribute>() ?? new(actor.Name);
        return named is { Name.Length: > 0 and <= LongestName, Version: >= 1 }
            && named.Name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_')
            ? new(named.Name, named.Version)
            : throw new InvalidOperationException(
                $"{actor.Name} cannot be stored as '{named.Name}', version {named.Version}. Give it " +
                $"[DurableState] with a name of 1 to {LongestName} ASCII letters, digits, dots, dashes and " +
                "underscores, and a version from 1.");
    }
}
