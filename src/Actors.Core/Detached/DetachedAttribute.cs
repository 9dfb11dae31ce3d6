namespace Actors;

/// <summary>Gives each actor of a class a thread of its own, so that its handlers may block.</summary>
/// <remarks>
/// A kill cancels its <see cref="Actor.StoppingToken"/> at once, so callbacks on that run on another thread.
/// </remarks>
[AttributeUsage(AttributeTargets.Class)]
public sealed class DetachedAttribute : Attribute;
