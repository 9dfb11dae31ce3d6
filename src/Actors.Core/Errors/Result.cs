using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>A reply or an error. It converts implicitly from either.</summary>
/// <typeparam name="T">The type of the reply.</typeparam>
public readonly record struct Result<T>
{
    readonly T value;

    /// <summary>
    /// Makes a success. Needed where <typeparamref name="T"/> is an interface, which C# never converts.
    /// </summary>
    public Result(T value) => this.value = value;

    Result(ActorError error)
    {
        value = default!;
        Error = error;
    }

    /// <summary>Whether this holds a reply rather than an error.</summary>
    [MemberNotNullWhen(false, nameof(Error))]
    public bool IsSuccess => Error is null;

    /// <summary>The reply.</summary>
    /// <exception cref="ActorException">This holds an error.</exception>
    public T Value => Error is null ? value : throw new ActorException(Error);

    /// <summary>The error, or null for a success.</summary>
    public ActorError? Error { get; }

    /// <summary>Makes a success.</summary>
    public static implicit operator Result<T>(T value) => new(value);

    /// <summary>Makes a failure.</summary>
    public static implicit operator Result<T>(ActorError error) =>
        new(error: error ?? throw new ArgumentNullException(nameof(error)));

    /// <summary>The text of the reply or of the error.</summary>
    public override string ToString() => Error?.ToString() ?? value?.ToString() ?? "null";
}
