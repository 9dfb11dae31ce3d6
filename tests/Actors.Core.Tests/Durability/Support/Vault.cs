namespace Actors.Tests.Durability;

/// <summary>A durable actor that does whatever its messages say.</summary>
[DurableState("vault")]
public sealed class Vault(Action<Vault> onWake = null) : DurableActor<string>
{
    public string Text { get => State; set => State = value; }

    public Action OnStop { get; set; }

    protected override string InitialState => "";

    public void Delete() => DeleteState();

    public void WakeIn(TimeSpan time) => WakeAt(ActorSystem.Time.GetUtcNow() + time);

    protected override Behavior Receive() => new Behavior()
        .Answer((Do work) => work.Run(this))
        .Answer(async (DoAsync work) => await work.Run(this))
        .Answer((DoLater work, Promise<string> promise) => work.Run(this, promise))
        .Stream((DoItems work) => work.Run(this));

    protected override ValueTask OnWakeAsync()
    {
        onWake?.Invoke(this);
        return default;
    }

    protected override ValueTask OnStopAsync(ActorError reason)
    {
        OnStop?.Invoke();
        return default;
    }
}

public sealed record Do(Func<Vault, string> Run) : IRequest<Vault, string>;

public sealed record DoAsync(Func<Vault, Task<string>> Run) : IRequest<Vault, string>;

public sealed record DoLater(Action<Vault, Promise<string>> Run) : IRequest<Vault, string>;

public sealed record DoItems(Func<Vault, IAsyncEnumerable<string>> Run) : IStreamRequest<Vault, string>;
