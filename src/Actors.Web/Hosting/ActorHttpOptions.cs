namespace Actors.Web;

/// <summary>The settings under <c>Actors:Http</c>.</summary>
public sealed class ActorHttpOptions
{
    /// <summary>
    /// The largest body that a <see cref="Responder"/> copies; a larger one gets a 413. From 0 to 1 GiB, 1 MiB by
    /// default. The server's own limit applies as well.
    /// </summary>
    public int MaxResponderBodyBytes { get; set; } = 1024 * 1024;
}
