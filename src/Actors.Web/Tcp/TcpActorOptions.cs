using Actors.Web.Sockets;

namespace Actors.Web;

/// <summary>The limits of TCP actors, bound from <c>Actors:Tcp</c>. A listener may change its own copy.</summary>
public sealed class TcpActorOptions : ISocketLimits
{
    internal const string Section = "Actors:Tcp";

    /// <summary>
    /// How many accepted connections may be open, over all listeners. A listener that sets another value is counted
    /// apart. The default is 100,000; at least 1.
    /// </summary>
    public int MaxConnections { get; set; } = 100_000;

    /// <summary>
    /// The largest message of any framing, without its delimiter or prefix. The default is 1 MiB; from 1 byte to
    /// 512 MiB.
    /// </summary>
    public int MaxMessageBytes { get; set; } = 1024 * 1024;

    /// <inheritdoc cref="WebSocketActorOptions.MaxSendBufferBytes"/>
    public int MaxSendBufferBytes { get; set; } = 4 * 1024 * 1024;

    /// <inheritdoc cref="WebSocketActorOptions.SendBufferFullMode"/>
    public SendBufferFullMode SendBufferFullMode { get; set; }

    /// <inheritdoc cref="WebSocketActorOptions.CloseTimeout"/>
    public TimeSpan CloseTimeout { get; set; } = TimeSpan.FromSeconds(5);

    // A handler may change the framing, so no message is cut ahead of it.
    int ISocketLimits.MaxPendingMessages => 1;

    int ISocketLimits.MaxPendingBytes => int.MaxValue;

    internal TcpActorOptions Clone() => (TcpActorOptions)MemberwiseClone();

    internal OptionFaults Check(OptionFaults faults)
    {
        faults.Check(this);
        faults.InRange(nameof(MaxConnections), MaxConnections, 1, int.MaxValue);
        return faults;
    }
}
