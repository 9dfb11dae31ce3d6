using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Actors.Tests;

public sealed class HostingTests
{
    sealed class Early(ActorRef<Puppet> puppet, Journal<string> journal) : IHostedService
    {
        public async Task StartAsync(CancellationToken cancellationToken) => journal.Add($"{await puppet.Increment()}");

        public Task StopAsync(CancellationToken cancellationToken) => StartAsync(cancellationToken);
    }

    sealed class Eager(Journal<string> journal, ActorRef<Eager> self) : Puppet(journal)
    {
        protected override ValueTask OnStartAsync()
        {
            Journal.Add($"started, injected with itself: {Self == self}");
            return default;
        }
    }

    [Fact]
    public async Task A_service_registered_before_AddActors_uses_a_handle_as_it_starts_and_stops()
    {
        var (builder, journal) = (Host.CreateEmptyApplicationBuilder(new()), new Journal<string>());
        builder.Services.AddHostedService<Early>().AddSingleton(journal).AddActors().AddActor<Puppet>();
        using var host = builder.Build();

        await host.StartAsync().Soon();
        await host.StopAsync().Soon();

        await journal.Expect("1", "2");
    }

    [Fact]
    public async Task A_registered_actor_starts_with_the_host_and_again_after_it_stops_itself()
    {
        using var host = new TestHost(actors => actors.AddActor<Eager>().AddActor<Eager>());
        var eager = host.Get<ActorRef<Eager>>().As<Puppet>();

        await host.Host.StartAsync().Soon();
        await host.Journal.Expect("started, injected with itself: True");
        await eager.Increment();
        await eager.Do(self => self.Stop());

        Assert.Equal(1, await eager.Increment());
        Assert.Single(host.Journal.Rest());
    }

    [Fact]
    public void Options_are_bound_from_the_Actors_section()
    {
        using var services = Configured("RequestTimeout", "00:00:05");

        Assert.Equal(5, services.GetRequiredService<IOptions<ActorOptions>>().Value.RequestTimeout.TotalSeconds);
    }

    [Theory]
    [InlineData("RequestTimeout", "30")]
    [InlineData("RequestTimeout", "00:00:00")]
    [InlineData("MailboxLimit", "0")]
    [InlineData("MailboxLimit", "many")]
    [InlineData("MaxActive", "-1")]
    [InlineData("GroupBacklogLimit", "0")]
    public void A_bad_setting_is_refused_by_name(string setting, string value)
    {
        using var services = Configured(setting, value);

        var exception = Assert.ThrowsAny<Exception>(services.GetRequiredService<ActorSystem>);

        Assert.Contains($"Actors:{setting}", exception.Message);
    }

    [Fact]
    public void A_type_cannot_be_both_registered_and_keyed() => Assert.Contains("Keep one", Assert
        .Throws<InvalidOperationException>(
            () => new ServiceCollection().AddActors().AddActor<Puppet>().AddKeyedActor<Puppet>())
        .Message);

    static ServiceProvider Configured(string setting, string value) => new ServiceCollection()
        .AddSingleton<IConfiguration>(
            new ConfigurationBuilder().AddInMemoryCollection([new($"Actors:{setting}", value)]).Build())
        .AddActors().Services.BuildServiceProvider();
}
