using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Docs.Tests;

/// <summary>What the samples take for granted: services, an actor system and a clock that the test moves.</summary>
public abstract class SampleHost : IDisposable
{
    ServiceProvider? provider;

    protected SampleHost() => Services.AddSingleton<TimeProvider>(Clock).AddSingleton(Journal).AddActors();

    protected ServiceCollection Services { get; } = [];

    protected FakeTimeProvider Clock { get; } = new();

    protected Journal<string> Journal { get; } = new();

    protected ActorSystem System => Get<ActorSystem>();

    public void Dispose()
    {
        provider?.Dispose();
        GC.SuppressFinalize(this);
    }

    protected T Get<T>() => (provider ??= Services.BuildServiceProvider()).GetRequiredService<T>();
}
