namespace Actors.Tests.Durability;

public sealed class AlarmTests
{
    [Fact]
    public async Task An_alarm_wakes_a_passivated_actor_on_time_and_once()
    {
        using var bank = new Bank();
        await bank.Do(vault => vault.WakeIn(TimeSpan.FromSeconds(601))).Soon();
        bank.Pass(600);
        Assert.Equal(0, bank.Vaults.ActiveCount);
        bank.Pass(1);
        Assert.Equal("\"!\"", await bank.StoredAsync());
        bank.Pass(20);
        Assert.Equal("!", await bank.Get().Soon());
    }

    [Theory, InlineData("a"), InlineData("%0041\0\n é😀")]
    public async Task An_alarm_that_came_due_while_nothing_could_ring_it_rings_in_the_next_process(string key)
    {
        var first = new Bank();
        await first.Do(vault => vault.WakeIn(TimeSpan.FromSeconds(1)), key).Soon();
        first.Dispose();
        first.Store.IsAvailable = false;
        using var second = new Bank(first.Store);
        second.Pass(60);
        first.Store.IsAvailable = true;
        second.Pass(5);
        Assert.Equal("!", await second.Get(key).Soon());
    }

    [Fact]
    public async Task An_alarm_that_fails_rings_again_after_longer_and_longer_pauses()
    {
        List<int> rang = [];
        using var bank = new Bank(onWake: vault =>
        {
            rang.Add(vault.ActorSystem.Time.GetUtcNow().Second);
            Assert.Equal(4, rang.Count);
        });
        await bank.Do(vault => vault.WakeIn(TimeSpan.FromSeconds(1))).Soon();
        for (var second = 0; second < 40; second++)
        {
            bank.Pass(1);
        }

        Assert.Equal([1, 2, 4, 8], rang);
    }

    [Fact]
    public async Task An_alarm_whose_write_fails_rings_again()
    {
        using var bank = new Bank();
        await bank.Do(vault => vault.WakeIn(TimeSpan.FromSeconds(1))).Soon();
        bank.Store.FailNextWrite();
        bank.Pass(1);
        Assert.Equal("\"\"", await bank.StoredAsync());
        bank.Pass(1);
        Assert.Equal("\"!\"", await bank.StoredAsync());
    }
}
