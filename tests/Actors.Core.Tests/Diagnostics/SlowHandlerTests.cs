using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;

namespace Actors.Tests.Diagnostics;

public sealed class SlowHandlerTests : IDisposable
{
    static readonly TimeSpan Threshold = TimeSpan.FromSeconds(2);

    readonly TestHost host = new(options: options => options.SlowHandlerThreshold = Threshold);

    IEnumerable<FakeLogRecord> Warnings => host.Logs.Where(log => log.Id.Name == "SlowHandler");

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_handler_that_outlasts_the_threshold_is_logged_once_while_it_still_runs()
    {
        await host.Puppet().Hold();

        host.Clock.Advance(Threshold);
        Assert.Empty(Warnings);
        host.Clock.Advance(Threshold);
        host.Clock.Advance(Threshold);

        var warning = Assert.Single(Warnings);
        Assert.Equal("Puppet", warning.GetStructuredStateValue("Actor"));
        Assert.Equal("Act", warning.GetStructuredStateValue("MessageType"));
    }

    [Fact]
    public async Task An_actor_that_is_busy_with_one_message_after_another_is_not_logged()
    {
        var puppet = host.Puppet();
        for (var look = 0; look < 3; look++)
        {
            var gate = await puppet.Hold();
            host.Clock.Advance(Threshold);
            gate.SetResult();
        }

        Assert.Empty(Warnings);
    }

    [Fact]
    public async Task A_logger_that_throws_does_not_end_the_watch()
    {
        using var broken = new TestHost(
            actors => actors.Services.AddSingleton<ILoggerProvider, BrokenLogger>(),
            options => options.SlowHandlerThreshold = Threshold);
        for (var stalled = 1; stalled <= 2; stalled++)
        {
            await broken.Puppet().Hold();
            broken.Clock.Advance(Threshold);
            broken.Clock.Advance(Threshold);

            Assert.Equal(stalled, broken.Logs.Count(log => log.Id.Name == "SlowHandler"));
        }
    }

    [Fact]
    public async Task When_all_actors_stall_the_log_gets_a_hundred_of_them()
    {
        await Task.WhenAll(Enumerable.Range(0, 150).Select(_ => host.Puppet().Hold()));

        host.Clock.Advance(Threshold);
        host.Clock.Advance(Threshold);

        Assert.Equal(100, Warnings.Count());
    }
}
