using Actors.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Actors;

/// <summary>
/// A system's durable types and its way to their store, where each call has a deadline and no call throws.
/// </summary>
internal sealed class ActorStorage : IDisposable
{
    readonly ActorSystem system;
    readonly IActorStore store;
    readonly Dictionary<Type, DurableType> types;
    readonly Dictionary<string, Type> named = [];
    volatile object? lastFailedWrite; // Its timestamp, boxed so that it is read whole.

    ActorStorage(ActorSystem system, IActorStore store, Type[] actors)
    {
        (this.system, this.store, types) = (system, store, actors.ToDictionary(actor => actor, DurableType.Of));
        foreach (var (actor, type) in types)
        {
            if (!named.TryAdd(type.Name, actor))
            {
                throw new InvalidOperationException(
                    $"{named[type.Name]} and {actor} would both be stored as '{type.Name}'. " +
                    "Name one with [DurableState].");
            }
        }

        Writer = new(system, this);
        Alarms = new(system, this);
    }

    public ActorStorageOptions Options => system.Options.Storage;

    public StateWriter Writer { get; }

    public AlarmClock Alarms { get; }

    /// <summary>Null if no registered actor is durable.</summary>
    public static ActorStorage? For(ActorSystem system, IEnumerable<ActorRegistration> registrations)
    {
        var durable = registrations.Where(entry => DurableType.IsDurable(entry.Factory.ActorType)).ToArray();
        if (Array.Find(durable, entry => entry.Pooled is not null) is { } pooled)
        {
            throw new InvalidOperationException(
                $"{pooled.Factory.ActorType.Name} is durable, so a pool of it would share one state. " +
                "Use AddKeyedActor.");
        }

        return durable is [] ? null : new(
            system,
            system.Services.GetService<IActorStore>() ?? throw new InvalidOperationException(
                $"{durable[0].Factory.ActorType.Name} is durable, but there is no store. Add the package " +
                "Actors.Storage.Sqlite and call AddSqliteStore after AddActors, or Actors.Storage.Postgres " +
                "and AddPostgresStore."),
            [.. durable.Select(entry => entry.Factory.ActorType)]);
    }

    public void RequireSharedStore()
    {
        if (!store.IsShared)
        {
            throw new InvalidOperationException(
                $"{types.Keys.First().Name} is durable and may move between nodes, but the store is this machine's " +
                "alone. Use one that all nodes share, such as AddPostgresStore.");
        }
    }

    public DurableType? TypeOf(ActorKind kind) =>
        kind is HostedKind ? types.GetValueOrDefault(kind.Factory.ActorType) : null;

    public IRecipient AddressOf(StateId id) =>
        system.Population.Find(named[id.Name])!.AddressOf(StoredKeys.Unescape(id.Key));

    /// <summary>Throws, which fails the start of the actor that is loading.</summary>
    public async ValueTask<StoredState?> ReadAsync(StateId id) =>
        await CallAsync(token => store.ReadAsync(id, token)) is var read && read.IsSuccess
            ? read.Value
            : throw new StorageException(read.Error);

    public async ValueTask<Result<bool[]>> WriteAsync(List<StateWrite> writes)
    {
        var (metrics, start) = (system.Telemetry.Metrics, system.Time.GetTimestamp());
        var outcome = Logged("write state", await CallAsync(
            async token => await store.WriteAsync(writes, token) is var outcomes && outcomes.Length == writes.Count
                ? outcomes
                : throw new InvalidOperationException("The store did not give one outcome for each write.")));
        lastFailedWrite = outcome.IsSuccess ? null : system.Time.GetTimestamp();
        metrics.Record(metrics.StoreDuration, start);
        for (var i = 0; i < writes.Count && metrics.StoreWrites.Enabled; i++)
        {
            var result = !outcome.IsSuccess ? "failed" : outcome.Value[i] ? "committed" : "conflict";
            metrics.Count(metrics.StoreWrites, named[writes[i].Id.Name], "outcome", result);
        }

        return outcome;
    }

    /// <summary>Null if the store is well. A failed write counts only for a while, as none may follow it.</summary>
    public async Task<string?> FindTroubleAsync() =>
        await CallAsync(token => store.ReadAsync(new(named.Keys.First(), "%"), token)) is { IsSuccess: false }
            ? "The store cannot be read."
            : lastFailedWrite is long failed && system.Time.GetElapsedTime(failed) < Options.Timeout
                ? "The last write to the store failed."
                : null;

    public async ValueTask<Result<IReadOnlyList<StoredAlarm>>> FindAlarmsAsync(DateTimeOffset until, int limit) =>
        Logged(
            "look for alarms", await CallAsync(token => store.FindAlarmsAsync([.. named.Keys], until, limit, token)));

    public void Dispose() => Alarms.Dispose();

    async ValueTask<Result<T>> CallAsync<T>(Func<CancellationToken, ValueTask<T>> call)
    {
        using var deadline = new CancellationTokenSource(Options.Timeout, system.Time);
        try
        {
            return new Result<T>(await call(deadline.Token));
        }
        catch (Exception exception)
        {
            return StorageErrors.Unavailable(deadline.IsCancellationRequested
                ? new TimeoutException("It did not answer within Actors:Storage:Timeout.", exception)
                : exception);
        }
    }

    Result<T> Logged<T>(string task, Result<T> outcome)
    {
        if (outcome.Error is { Cause: { } cause })
        {
            system.Logger.StoreFailed(cause, task);
        }

        return outcome;
    }
}
