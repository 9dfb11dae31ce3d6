namespace Actors.Web;

/// <summary>The settings under <c>Actors:Http</c>.</summary>
public sealed class ActorHttpOptions
{
    /// <summary>
    /// The largest body that a <see cref="Responder"/> copies; a larger one gets a 413. From 0 to 1 GiB, 1 MiB by
    /// default. The server's own limit applies as well.
    /// </summary>
    public int MaxResponderBodyBytes { get; set; } = 1024 * 1024;

    /// <summary>How many streams may be open at once; more get a 503. At least 1, 100,000 by default.</summary>
    public int MaxStreams { get; set; } = 100_000;

    /// <summary>
    /// How long a stream may be silent before it sends a keep-alive. Up to a day, 15 seconds by default; zero sends
    /// none. The first one begins the response, so an error after it is reported in the body.
    /// </summary>
    public TimeSpan StreamKeepAliveInterval { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>
    /// How long a stream waits for a client that does not read, once the host is stopping, before it aborts. Up to a
    /// day, 5 seconds by default.
    /// </summary>
    public TimeSpan StreamCloseTimeout { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>Whether a stream ends once the token or cookie that opened it has expired. True by default.</summary>
    public bool EndStreamsOnAuthenticationExpiration { get; set; } = true;
}
