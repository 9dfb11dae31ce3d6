namespace Actors;

/// <summary>
/// An option of a behaviour. It stands in the list of handlers, so a behaviour without it pays nothing.
/// </summary>
internal abstract class Marker : Handler
{
    public sealed override bool TryHandle(object message, ActorCell cell) => false;
}

internal sealed class SkipMarker : Marker;

internal sealed class IdleMarker(TimeSpan timeout, Behavior reaction, bool repeats) : Marker
{
    public TimeSpan Timeout => timeout;

    public Behavior Reaction => reaction;

    public bool Repeats => repeats;
}

/// <summary>A whole behaviour as one link of another.</summary>
internal sealed class NestedHandler(Behavior inner) : Handler
{
    public Behavior Inner => inner;

    public override bool TryHandle(object message, ActorCell cell) => inner.TryHandle(message, cell);
}
