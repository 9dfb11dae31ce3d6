using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Actors.Storage;

namespace Actors;

/// <summary>
/// What the runtime needs of a durable actor, whatever the type of its state. All of it runs on the turn.
/// </summary>
internal interface IDurable
{
    ValueTask LoadAsync();

    /// <summary>
    /// The state to write, or null to delete it. Throws if it cannot be stored. Later undoing stops here.
    /// </summary>
    StoredState? Snapshot();

    void Undo();

    /// <summary>Runs the alarm's handler. False if the alarm is not due.</summary>
    ValueTask<bool> WakeAsync();
}

/// <summary>
/// An actor whose state survives a crash. Assign <see cref="State"/> and go on: whatever the actor says afterwards
/// waits, in order, until that state is on disk. A handler that throws has its assignment undone.
/// </summary>
/// <typeparam name="TState">An immutable value that System.Text.Json can write and read.</typeparam>
public abstract class DurableActor<TState> : Actor, IDurable
{
    DurableType? type;
    OutputGate? gate;
    Value current;
    Value staged;
    bool ringing;

    /// <summary>The state. It is loaded before <see cref="Actor.Receive"/>, and each assignment is stored.</summary>
    protected TState State
    {
        get => Loaded.State;
        set => Change(Loaded with { State = value, Exists = true });
    }

    /// <summary>
    /// The state of an actor that has none stored. The default is that of <typeparamref name="TState"/>.
    /// </summary>
    protected virtual TState InitialState => default!;

    /// <summary>When the alarm is due, or null if none is set.</summary>
    protected DateTimeOffset? Alarm => Loaded.Alarm;

    Value Loaded => gate is null
        ? throw new InvalidOperationException($"{Cell} has not loaded its state yet. Use it from OnStartAsync on.")
        : current;

    JsonTypeInfo<TState> Json => (JsonTypeInfo<TState>)ActorSystem.Json.GetTypeInfo(typeof(TState));

    /// <summary>
    /// Sets the one alarm, which is stored with the state and runs <see cref="OnWakeAsync"/> at least once.
    /// </summary>
    /// <param name="time">Replaces any earlier one. Null cancels it.</param>
    protected void WakeAt(DateTimeOffset? time)
    {
        var alarm = time is { } due ? RoundUp(due) : (DateTimeOffset?)null;
        ringing = false;
        if (alarm != Alarm)
        {
            Change(current with { Alarm = alarm, Exists = true });
        }
    }

    /// <summary>Removes the state and the alarm from the store, which leaves <see cref="InitialState"/>.</summary>
    protected void DeleteState()
    {
        if (Loaded.Exists)
        {
            Change(new(InitialState, null, Exists: false));
        }
    }

    /// <summary>
    /// Waits until all that has been assigned is on disk. It is needed only before an effect that the runtime cannot
    /// hold back, such as a call to another service.
    /// </summary>
    /// <exception cref="ActorException">The write failed.</exception>
    protected ValueTask CommitAsync() => Turn.Gate?.CommitAsync() ?? default;

    /// <summary>
    /// Runs as a handler when the alarm is due, and then clears it unless it has set another. If it throws, or its
    /// changes cannot be written, it runs again after a pause.
    /// </summary>
    protected virtual ValueTask OnWakeAsync() => default;

    /// <summary>
    /// Reads state of an earlier <see cref="DurableStateAttribute.Version"/>. The next write stores the result.
    /// </summary>
    /// <param name="stored">The JSON that was stored.</param>
    /// <param name="version">The version that wrote it.</param>
    protected virtual TState Upgrade(JsonElement stored, int version) =>
        throw new NotSupportedException($"{GetType().Name} does not override Upgrade to read version {version}.");

    async ValueTask IDurable.LoadAsync()
    {
        type = ActorSystem.Storage?.TypeOf(Cell.Kind) ?? throw new InvalidOperationException(
            $"{Cell} is durable, so it needs a lasting name. Register it with AddActor or AddKeyedActor; " +
            "do not spawn it.");
        StateId id = new(type.Name, StoredKeys.Escape(Cell.Key));
        var stored = await ActorSystem.Storage.ReadAsync(id);
        staged = current = stored is null
            ? new(InitialState, null, Exists: false)
            : new(Read(stored), stored.WakeAt, Exists: true);
        Cell.Extras.Gate = gate = new OutputGate(Cell, this, new StateSlot(id, stored?.Version ?? 0));
    }

    StoredState? IDurable.Snapshot()
    {
        var json = current.Exists ? JsonSerializer.SerializeToUtf8Bytes(current.State, Json) : null;
        if (json?.Length > ActorSystem.Storage!.Options.MaxStateBytes)
        {
            throw new StorageException(StorageErrors.TooLarge(Cell, json!.Length));
        }

        staged = current;
        return json is null ? null : new(0, type!.Version, json, current.Alarm);
    }

    void IDurable.Undo() => current = staged;

    async ValueTask<bool> IDurable.WakeAsync()
    {
        if (!(Alarm <= ActorSystem.Time.GetUtcNow()))
        {
            return false;
        }

        // The alarm stays set while the handler runs, in case that commits something and then fails.
        ringing = true;
        await OnWakeAsync();
        if (ringing)
        {
            WakeAt(null);
        }

        return true;
    }

    static DateTimeOffset RoundUp(DateTimeOffset time) => DateTimeOffset.FromUnixTimeMilliseconds(Math.Min(
        time.ToUnixTimeMilliseconds() + (time.UtcTicks % TimeSpan.TicksPerMillisecond == 0 ? 0 : 1),
        DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()));

    void Change(Value next)
    {
        _ = Turn;
        gate!.Close();
        current = next;
    }

    TState Read(StoredState stored)
    {
        if (stored.StateVersion > type!.Version)
        {
            throw new StorageException(StorageErrors.Newer(Cell, stored.StateVersion, type.Version));
        }

        try
        {
            return stored.StateVersion == type.Version
                ? JsonSerializer.Deserialize(stored.Json.Span, Json)!
                : Upgrade(JsonElement.Parse(stored.Json.Span), stored.StateVersion);
        }
        catch (Exception exception)
        {
            throw new StorageException(StorageErrors.Unreadable(Cell, exception));
        }
    }

    readonly record struct Value(TState State, DateTimeOffset? Alarm, bool Exists);
}
