using Actors.Storage;
using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Durability;

public sealed class LifetimeTests
{
    [Fact]
    public async Task Reading_an_unknown_key_writes_nothing_and_deleting_leaves_nothing()
    {
        using var bank = new Bank();
        Assert.Equal("", await bank.Get().Soon());
        Assert.Equal(0, bank.Store.WriteCount);
        await bank.Set("x").Soon();
        Assert.Equal("", await bank.Do(vault => vault.Delete()).Soon());
        Assert.Null(await bank.StoredAsync());
        await bank.Set("y").Soon();
        Assert.Equal("\"y\"", await bank.StoredAsync());
    }

    [Fact]
    public async Task Any_key_has_a_state_of_its_own()
    {
        string[] keys = ["a", "A", "\0", "%0000", "\ud800", "\udc00", "\ufffd", "😀", new('\n', 512)];
        using var bank = new Bank();
        await Task.WhenAll(keys.Select((key, i) => bank.Set($"{i}", key))).Soon();
        using var next = new Bank(bank.Store);
        Assert.Equal(keys.Select((_, i) => $"{i}"), await Task.WhenAll(keys.Select(key => next.Get(key))).Soon());
    }

    [Fact]
    public async Task An_idle_actor_is_passivated_but_never_with_a_write_pending()
    {
        using var bank = new Bank(options: options => options.Storage.IdleTimeout = TimeSpan.FromSeconds(1));
        var stopped = false;
        bank.Store.PauseWrites();
        _ = bank.Do(vault => (vault.Text, vault.OnStop) = ("x", () => stopped = true));
        bank.Pass(5);
        Assert.False(stopped);
        bank.Resume();
        bank.Pass(2);
        Assert.True(stopped);
        Assert.Equal("x", await bank.Get().Soon());
    }

    [Fact]
    public void A_durable_actor_without_a_store_fails_at_start_up() => Assert.Contains(
        "AddSqliteStore",
        Assert.Throws<InvalidOperationException>(
            () => new TestSystem(actors => actors.AddKeyedActor<Vault>())).Message);

    [Fact]
    public async Task Shutdown_waits_for_pending_writes_and_their_replies()
    {
        var store = new InMemoryActorStore();
        using var host = new TestHost(actors =>
            actors.AddKeyedActor<Vault>().Services.AddSingleton<IActorStore>(store));
        store.PauseWrites();
        var vault = host.Get<KeyedActors<Vault>>()["a"];
        var replies = Enumerable.Range(0, 500)
            .Select(_ => vault.RequestAsync(new Do(self => self.Text += "x")).AsTask())
            .ToList();
        var shutdown = host.System.ShutdownAsync();
        Assert.False(shutdown.IsCompleted);
        store.ResumeWrites();
        await shutdown.Soon();
        Assert.Equal(Enumerable.Range(1, 500), (await Task.WhenAll(replies).Soon()).Select(text => text.Length));
        using var next = new Bank(store);
        Assert.Equal(500, (await next.Get().Soon()).Length);
    }
}
