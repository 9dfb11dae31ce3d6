using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;
using Microsoft.Extensions.Time.Testing;

namespace Actors.Tests;

/// <summary>A generic host with actors on real threads, a fake clock, collected logs and a shared journal.</summary>
public sealed class TestHost : IDisposable
{
    public TestHost(Action<ActorsBuilder>? register = null, Action<ActorOptions>? options = null)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(new());
        builder.ConfigureContainer(new DefaultServiceProviderFactory(new() { ValidateScopes = true }));
        builder.Logging.AddFakeLogging();
        builder.Services.AddSingleton<TimeProvider>(Clock).AddSingleton(Journal);
        var actors = builder.Services.AddActors(options);
        register?.Invoke(actors);
        Host = builder.Build();
        System = Get<ActorSystem>();
        System.DeadLetters.Posted += DeadLetters.Add;
    }

    public IHost Host { get; }

    public ActorSystem System { get; }

    public FakeTimeProvider Clock { get; } = new();

    public Journal<string> Journal { get; } = new();

    public Journal<DeadLetter> DeadLetters { get; } = new();

    public IReadOnlyList<FakeLogRecord> Logs => Get<FakeLogCollector>().GetSnapshot();

    public T Get<T>() => Host.Services.GetRequiredService<T>();

    public ActorRef<Puppet> Puppet(Supervision? supervision = null) =>
        supervision is null ? System.Spawn<Puppet>() : System.Spawn<SupervisedPuppet>(supervision).As<Puppet>();

    public void Dispose() => Host.Dispose();
}
