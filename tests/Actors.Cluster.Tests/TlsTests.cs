using System.Security.Authentication;
using Microsoft.Extensions.Logging;
using static Actors.Cluster.Tests.Certificates;

namespace Actors.Cluster.Tests;

public sealed class TlsTests
{
    [Fact]
    public async Task Nodes_with_a_common_root_form_a_cluster_that_another_certificate_cannot_join()
    {
        using var files = new Certificates();
        var (root, refused) = (Root("root"), Waiting.Signal());
        await using var first = await new TestNode(
            certificate: files.Save(Issue(root, "first"), Public(root)),
            configure: host => host.Logging.SetMinimumLevel(LogLevel.Debug)
                .AddProvider(new Handshakes(refused))).StartAsync();
        await using var second = await new TestNode(
            first, files.Save(Issue(root, "second"), Public(root))).StartAsync();
        await first.SeesAsync(2);
        Assert.Equal(1, (await first.Counters[await first.KeyOnAsync(second)].RequestAsync(new Add(1))).Value);
        Assert.False(refused.Task.IsCompleted);

        // It trusts the cluster, so only the cluster's check of it can keep it out.
        using var stranger = new TestNode(first, files.Save(Root("stranger"), Public(root))).Host;
        using var patience = new CancellationTokenSource();
        var joining = stranger.StartAsync(patience.Token);
        await refused.Task.Soon();
        await patience.CancelAsync();

        Assert.IsNotType<TimeoutException>(await Assert.ThrowsAnyAsync<Exception>(joining.Soon));
        Assert.Equal(2, first.Cluster.Nodes.Count);
    }

    /// <summary>Signals when a node logs a failed handshake.</summary>
    sealed class Handshakes(TaskCompletionSource refused) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception exception,
            Func<TState, Exception, string> formatter)
        {
            if (exception is AuthenticationException)
            {
                refused.TrySetResult();
            }
        }

        public void Dispose()
        {
        }
    }
}
