namespace Actors;

/// <summary>What happens to an actor after its handler throws. The message is never tried again.</summary>
public sealed class Supervision
{
    Supervision()
    {
    }

    /// <summary>The same instance goes on with the next message, with its state as the handler left it.</summary>
    public static Supervision Resume { get; } = new();

    /// <summary>A new instance, in a new service scope, takes over the handle and the mailbox.</summary>
    public static Supervision Restart { get; } = new();

    /// <summary>The actor ends, with the failure as its reason.</summary>
    public static Supervision Stop { get; } = new();
}
