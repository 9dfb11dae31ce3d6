using Microsoft.Extensions.Logging;

namespace Actors.Web.Sockets;

/// <summary>What the connections of one endpoint, listener or client share.</summary>
internal abstract record SocketSettings(string Protocol, TimeProvider Time, ILogger Logger, SocketMetrics Metrics)
{
    public abstract ISocketLimits Limits { get; }

    /// <summary>What the peer is told when its message finds no handler, if anything.</summary>
    public virtual Frame? ReplyToUnhandled => null;
}

/// <summary>The options that every transport has.</summary>
internal interface ISocketLimits
{
    int MaxMessageBytes { get; }

    int MaxPendingMessages { get; }

    int MaxPendingBytes { get; }

    int MaxSendBufferBytes { get; }

    SendBufferFullMode SendBufferFullMode { get; }

    TimeSpan CloseTimeout { get; }
}
