using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Actors.Cluster;

/// <summary>
/// Where Orleans would end the process on the spot, as for a node that was voted out, this stops the host.
/// </summary>
internal sealed partial class HostStopper(
    IHostApplicationLifetime lifetime, IOptions<HostOptions> host, Membership membership, ILogger<ActorCluster> logger)
    : IFatalErrorHandler
{
    /// <summary>The other nodes no longer answer this one, so whatever waits for them would wait in vain.</summary>
    static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        LogStopping(logger, context, exception);
        membership.Dispose();
        host.Value.ShutdownTimeout = Grace;

        // So that a service manager starts it again.
        Environment.ExitCode = 1;
        lifetime.StopApplication();
    }

    [LoggerMessage(1, LogLevel.Critical, "This node is no longer part of the cluster, and stops: {Reason}")]
    static partial void LogStopping(ILogger logger, string? reason, Exception? exception);
}
