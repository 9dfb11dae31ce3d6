using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;

namespace Actors;

/// <summary>A system's instruments. They are tagged by an actor's type, since its keys may be millions.</summary>
/// <remarks>Listeners are the application's code, so what they throw is logged and goes no further.</remarks>
internal sealed class Metrics : IDisposable
{
    public const string ActorTag = "actor.type";

    static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.00001, 0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 30],
    };

    readonly Meter meter;
    readonly ActorSystem system;
    readonly Counter<long> shed;

    public Metrics(ActorSystem system)
    {
        this.system = system;
        meter = system.Services.GetService<IMeterFactory>()?.Create(Telemetry.Name) ?? new(Telemetry.Name);
        MailboxWait = Timer("actors.mailbox.wait", "From a message's sending to the start of its handler.");
        HandlerDuration = Timer("actors.handler.duration", "From a handler's start to its end, awaits included.");
        StoreDuration = Timer("actors.store.duration", "One transaction, which many actors' writes may share.");
        Failures = meter.CreateCounter<long>("actors.failures", "{exception}", "Exceptions from actors' code.");
        Restarts = meter.CreateCounter<long>("actors.restarts", "{restart}", "Instances that supervision replaced.");
        DeadLetters = meter.CreateCounter<long>("actors.dead_letters", "{message}", "Messages that no handler saw.");
        StoreWrites = meter.CreateCounter<long>("actors.store.writes", "{write}", "Writes of one actor's state.");
        shed = meter.CreateCounter<long>("actors.requests.shed", "{request}", "Requests refused because of a limit.");
    }

    public Histogram<double> MailboxWait { get; }

    public Histogram<double> HandlerDuration { get; }

    public Histogram<double> StoreDuration { get; }

    public Counter<long> Failures { get; }

    public Counter<long> Restarts { get; }

    public Counter<long> DeadLetters { get; }

    public Counter<long> StoreWrites { get; }

    public bool TimesMessages => MailboxWait.Enabled | HandlerDuration.Enabled;

    /// <summary>These are counted when a listener asks, which it may do at once, so the system must be whole.</summary>
    public void ObservePopulation()
    {
        meter.CreateObservableUpDownCounter(
            "actors.active", () => Sum(cell => cell.Actor is null or PoolManager ? 0 : 1), "{actor}",
            "Actors in memory.");
        meter.CreateObservableUpDownCounter(
            "actors.mailbox.depth", () => Sum(cell => cell.Mailbox.Reserved), "{message}",
            "Waiting messages that count toward the mailbox limit.");
    }

    public void CountIfShed(Type actorType, ActorError refusal)
    {
        if (refusal.Code is SystemError.MailboxFull or SystemError.TooManyActors or SystemError.StashFull)
        {
            Count(shed, actorType, "error.type", refusal.Code);
        }
    }

    public void Count(Counter<long> counter, Type actorType, string? tag = null, object? value = null)
    {
        if (!counter.Enabled)
        {
            return;
        }

        try
        {
            counter.Add(1, tag is null ? [Tag(actorType)] : new TagList(Tag(actorType), new(tag, $"{value}")));
        }
        catch (Exception exception)
        {
            system.Logger.CallbackFailed(exception, nameof(MeterListener));
        }
    }

    /// <summary>Records the time since a timestamp.</summary>
    public void Record(Histogram<double> timer, long since, Type? actorType = null)
    {
        if (!timer.Enabled)
        {
            return;
        }

        try
        {
            var seconds = system.Time.GetElapsedTime(since).TotalSeconds;
            timer.Record(seconds, actorType is null ? default : new TagList(Tag(actorType)));
        }
        catch (Exception exception)
        {
            system.Logger.CallbackFailed(exception, nameof(MeterListener));
        }
    }

    public void Dispose() => meter.Dispose();

    static KeyValuePair<string, object?> Tag(Type actorType) => new(ActorTag, actorType.Name);

    Histogram<double> Timer(string name, string description) =>
        meter.CreateHistogram(name, "s", description, tags: null, Seconds);

    // A registered type is reported at zero too, so that its line on a chart does not just stop.
    IEnumerable<Measurement<long>> Sum(Func<ActorCell, int> amount) => system.Population.Cells()
        .Select(cell => (Type: cell.ActorType, Amount: amount(cell)))
        .Concat(system.Population.Hosted.Select(kind => (Type: kind.Factory.ActorType, Amount: 0)))
        .AggregateBy(entry => entry.Type.Name, 0L, (sum, entry) => sum + entry.Amount)
        .Select(type => new Measurement<long>(type.Value, KeyValuePair.Create<string, object?>(ActorTag, type.Key)));
}
