using Microsoft.Extensions.Logging;

namespace Actors.Web.Sockets;

internal static partial class SocketLog
{
    [LoggerMessage(1, LogLevel.Debug, "A socket ended: {Reason}, status {Status}.")]
    public static partial void Closed(ILogger logger, Enum reason, int? status);

    [LoggerMessage(2, LogLevel.Information, "Closing a socket whose peer is more than {Limit} bytes behind.")]
    public static partial void ClosingSlowPeer(ILogger logger, int limit);

    [LoggerMessage(3, LogLevel.Information,
        "A socket's peer is more than {Limit} bytes behind. Its oldest messages are dropped whenever it is.")]
    public static partial void DroppingMessages(ILogger logger, int limit);

    [LoggerMessage(4, LogLevel.Debug, "Refused a connection: {Reason}.")]
    public static partial void Refused(ILogger logger, Enum reason);
}
