using System.Text;
using Actors.Storage;
using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Durability;

/// <summary>Vaults in a system without threads, and a listener that notes what they say.</summary>
public sealed class Bank : IDisposable
{
    public Bank(InMemoryActorStore store = null, Action<ActorOptions> options = null, Action<Vault> onWake = null)
    {
        Store = store ?? new();
        Test = new(actors => actors.AddKeyedActor<Vault>().Services
            .AddSingleton<IActorStore>(Store)
            .AddSingleton(onWake ?? (vault => vault.Text += "!"))
            .Configure(options ?? (_ => { })));
        Listener = Test.ActorSystem.Spawn(self =>
        {
            self.Join("all");
            return new Behavior().On((string text) => Heard.Add(text)).Answer((Echo echo) =>
            {
                Heard.Add(echo.Text);
                return echo.Text;
            });
        });
    }

    public InMemoryActorStore Store { get; }

    public TestSystem Test { get; }

    public ActorRef Listener { get; }

    public List<string> Heard { get; } = [];

    public KeyedActors<Vault> Vaults => Test.Services.GetRequiredService<KeyedActors<Vault>>();

    public Task<string> Ask(IRequest<Vault, string> request, string key = "a")
    {
        var reply = Vaults[key].RequestAsync(request).AsTask();
        Test.DispatchAll();
        return reply;
    }

    public Task<string> Do(Action<Vault> work, string key = "a") => Ask(
        new Do(vault =>
        {
            work(vault);
            return vault.Text;
        }),
        key);

    public Task<string> Set(string text, string key = "a") => Do(vault => vault.Text = text, key);

    public Task<string> Get(string key = "a") => Do(_ => { }, key);

    public void Resume()
    {
        Store.ResumeWrites();
        Test.DispatchAll();
    }

    public void Pass(double seconds)
    {
        Test.Advance(TimeSpan.FromSeconds(seconds));
        Test.DispatchAll();
    }

    public async Task<string> StoredAsync(string key = "a") =>
        await Store.ReadAsync(new("vault", key), default) is { } state
            ? Encoding.UTF8.GetString(state.Json.Span)
            : null;

    public void Dispose() => Test.Dispose();
}

public sealed record Echo(string Text) : IHasReply<string>;
