using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Testing;

namespace Actors.Tests;

/// <summary>A system with no threads, in which a test can tell that something has not happened.</summary>
public class Rig : IDisposable
{
    public static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    public static readonly TimeSpan Instant = TimeSpan.FromMilliseconds(1);

    public Rig()
        : this(null)
    {
    }

    internal Rig(int? seed) => Test = new(
        actors => actors.AddKeyedActor<Streamer>(keyed => keyed.IdleTimeout = Second)
            .Services.AddSingleton(Journal).AddFakeLogging(),
        seed);

    public TestSystem Test { get; }

    public Journal<string> Journal { get; } = new();

    public Faucet Faucet { get; } = new();

    public TimeProvider Time => Test.ActorSystem.Time;

    public IEnumerable<Exception> Failures =>
        Test.Services.GetFakeLogCollector().GetSnapshot().Select(record => record.Exception).OfType<Exception>();

    public static IEnumerable<int> Range(int count) => Enumerable.Range(0, count);

    public ActorRef<Puppet> Spawn() => Test.ActorSystem.Spawn<Streamer>().As<Puppet>();

    public Reader<T> Read<T>(IAsyncEnumerable<T> source, ActorRef<Puppet>? on = null) =>
        new(Test, on ?? Spawn(), source);

    public void Do(ActorRef<Puppet> actor, Action<Puppet> run) => Test.Run(() => actor.RequestAsync(new Act(self =>
    {
        run(self);
        return Task.CompletedTask;
    })).AsTask());

    public void Pour(params IEnumerable<int> items)
    {
        Faucet.Pour(items);
        Test.DispatchAll();
    }

    public void Close(Exception? error = null)
    {
        Faucet.Close(error);
        Test.DispatchAll();
    }

    public void Dispose()
    {
        Test.Dispose();
        GC.SuppressFinalize(this);
    }
}
