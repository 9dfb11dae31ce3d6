using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Actors.Cluster;

/// <summary>
/// Where Orleans would end the process on the spot, as for a node that was voted out, this stops the host.
/// </summary>
internal sealed partial class HostStopper(IHostApplicationLifetime lifetime, ILogger<ActorCluster> logger)
    : IFatalErrorHandler
{
    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        LogStopping(logger, context, exception);

        // So that a service manager starts it again.
        Environment.ExitCode = 1;
        lifetime.StopApplication();
    }

    [LoggerMessage(1, LogLevel.Critical, "This node is no longer part of the cluster, and stops: {Reason}")]
    static partial void LogStopping(ILogger logger, string? reason, Exception? exception);
}
