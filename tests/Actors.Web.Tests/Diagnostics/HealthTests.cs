using Actors.Tests;
using Actors.Web.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Time.Testing;

namespace Actors.Web.Tests.Diagnostics;

[Collection(typeof(Listening))]
public sealed class HealthTests : IAsyncLifetime
{
    readonly FakeTimeProvider clock = new();
    Observed shop;

    public async ValueTask InitializeAsync() =>
        shop = await Observed.StartAsync(builder => builder.Services.AddSingleton<TimeProvider>(clock));

    public ValueTask DisposeAsync() => shop.DisposeAsync();

    [Fact]
    public async Task A_running_system_is_healthy_and_has_a_check_for_each_part_that_it_has()
    {
        Assert.Equal("Healthy", await shop.App.Client.GetAsync("/healthz").Is(200));
        Assert.Equal(["actors", "actors-store"], (await CheckAsync()).Keys.Order());
    }

    [Fact]
    public async Task A_store_that_cannot_be_read_is_unhealthy_until_it_can()
    {
        shop.Store.IsAvailable = false;
        Assert.Equal(["actors-store"], await UnhealthyAsync());

        shop.Store.IsAvailable = true;
        Assert.Empty(await UnhealthyAsync());
    }

    [Fact]
    public async Task A_failed_write_counts_for_as_long_as_the_stores_timeout()
    {
        shop.Store.FailNextWrite();
        await shop.Get<ActorRef<Books>>().RequestAsync(new Book()).FailsWith(SystemError.StoreUnavailable);
        Assert.Equal(["actors-store"], await UnhealthyAsync());

        clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Empty(await UnhealthyAsync());
    }

    [Fact]
    public async Task A_system_that_is_shutting_down_is_unhealthy()
    {
        await shop.App.System.ShutdownAsync().Soon();

        Assert.Contains("actors", await UnhealthyAsync());
    }

    async Task<IReadOnlyDictionary<string, HealthReportEntry>> CheckAsync() =>
        (await shop.Get<HealthCheckService>().CheckHealthAsync().Soon()).Entries;

    async Task<IEnumerable<string>> UnhealthyAsync() =>
        (await CheckAsync()).Where(check => check.Value.Status == HealthStatus.Unhealthy).Select(check => check.Key);
}
