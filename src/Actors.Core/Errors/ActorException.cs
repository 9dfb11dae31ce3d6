namespace Actors;

/// <summary>Thrown where an <see cref="ActorError"/> cannot be returned, as by <c>RequestAsync</c>.</summary>
/// <param name="error">What went wrong.</param>
public sealed class ActorException(ActorError error)
    : Exception((error ?? throw new ArgumentNullException(nameof(error))).ToString(), error.Cause)
{
    /// <summary>What went wrong.</summary>
    public ActorError Error { get; } = error;
}
