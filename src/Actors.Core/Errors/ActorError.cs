namespace Actors;

/// <summary>An error as a value: why a request failed, or why an actor ended.</summary>
/// <param name="Code">A member of any enum. The enum's type is the error's category.</param>
/// <param name="Message">What happened, for people.</param>
public sealed record ActorError(Enum Code, string? Message = null)
{
    /// <summary>A member of any enum. The enum's type is the error's category.</summary>
    public Enum Code { get; } = Code ?? throw new ArgumentNullException(nameof(Code));

    /// <summary>The name of the enum that <see cref="Code"/> belongs to.</summary>
    public string Category => Code.GetType().Name;

    /// <summary>The exception behind this error, if there was one in this process.</summary>
    public Exception? Cause { get; init; }

    /// <summary>Makes an error that has a code and no message.</summary>
    public static implicit operator ActorError(Enum code) => new(code);

    /// <summary>The category, the code and the message.</summary>
    public override string ToString() => Message is null ? $"{Category}.{Code}" : $"{Category}.{Code}: {Message}";
}
