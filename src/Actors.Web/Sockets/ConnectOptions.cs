using Actors.Web.Sockets;

namespace Actors.Web;

/// <summary>How an outgoing connection is made, and made again.</summary>
public abstract class ConnectOptions
{
    private protected ConnectOptions()
    {
    }

    /// <summary>
    /// How long one attempt may take, with its handshakes. The default is 30 seconds; from 1 millisecond to 1 day.
    /// </summary>
    public TimeSpan ConnectTimeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Whether to try again after every end but the actor's own close and the host's shutdown. The default is false.
    /// </summary>
    public bool Reconnect { get; set; }

    /// <summary>
    /// The pause before reconnecting. It doubles each time, until a connection lasts for <see cref="MaxBackoff"/>, and
    /// each pause is up to a fifth shorter at random. The default is 1 second; from 1 millisecond to 1 day.
    /// </summary>
    public TimeSpan Backoff { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>Where the doubling ends. The default is 30 seconds; from <see cref="Backoff"/> to 1 day.</summary>
    public TimeSpan MaxBackoff { get; set; } = TimeSpan.FromSeconds(30);

    internal virtual void Check(OptionFaults faults)
    {
        faults.InRange(nameof(ConnectTimeout), ConnectTimeout, OptionFaults.ShortestWait, OptionFaults.LongestWait);
        faults.InRange(nameof(Backoff), Backoff, OptionFaults.ShortestWait, OptionFaults.LongestWait);
        faults.InRange(nameof(MaxBackoff), MaxBackoff, Backoff, OptionFaults.LongestWait);
    }

    internal void Validate()
    {
        var faults = new OptionFaults();
        Check(faults);
        faults.ThrowIfAny(GetType());
    }
}
