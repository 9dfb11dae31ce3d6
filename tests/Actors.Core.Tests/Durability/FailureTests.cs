namespace Actors.Tests.Durability;

public sealed class FailureTests : IDisposable
{
    readonly Bank bank = new(options: options => options.Storage.MaxStateBytes = 10);

    public void Dispose() => bank.Dispose();

    [Fact]
    public async Task A_handler_that_assigns_and_throws_is_undone_and_unheard()
    {
        await bank.Set("old").Soon();
        await bank.Do(vault =>
        {
            bank.Listener.Send(vault.Text = "new");
            throw new IOException();
        }).FailsWith(SystemError.RuntimeError);
        Assert.Equal("old", await bank.Get().Soon());
        Assert.Empty(bank.Heard);
        Assert.Equal(1, bank.Store.WriteCount);
    }

    [Fact]
    public async Task Awaiting_a_request_commits_what_came_before()
    {
        await bank.Ask(new DoAsync(async vault =>
        {
            await bank.Listener.RequestAsync(new Echo(vault.Text = "asked"));
            vault.Text = "undone";
            throw new IOException();
        })).FailsWith(SystemError.RuntimeError);
        Assert.Equal("asked", await bank.Get().Soon());
        Assert.Equal("\"asked\"", await bank.StoredAsync());
    }

    [Theory, InlineData(false, ""), InlineData(true, "x")]
    public async Task A_failed_write_fails_its_reply_and_reloads_whatever_the_store_has(bool committed, string loaded)
    {
        bank.Store.FailNextWrite(committed);
        await bank.Set("x").FailsWith(SystemError.StoreUnavailable);
        Assert.Equal(loaded, await bank.Get().Soon());
        Assert.Equal("y", await bank.Set("y").Soon());
    }

    [Fact]
    public async Task A_write_that_takes_too_long_fails()
    {
        bank.Store.PauseWrites();
        var reply = bank.Set("x");
        bank.Pass(10);
        Assert.Contains("Actors:Storage:Timeout", (await reply.FailsWith(SystemError.StoreUnavailable)).Message);
    }

    [Fact]
    public async Task Requests_fail_while_the_store_is_down_and_succeed_once_it_is_back()
    {
        bank.Store.IsAvailable = false;
        await bank.Get().FailsWith(SystemError.StoreUnavailable);
        bank.Store.IsAvailable = true;
        Assert.Equal("x", await bank.Set("x").Soon());
    }

    [Fact]
    public async Task Of_two_systems_that_write_one_version_the_second_fails_and_reloads()
    {
        using var other = new Bank(bank.Store);
        await other.Get().Soon();
        await bank.Set("first").Soon();
        await other.Set("second").FailsWith(SystemError.StateConflict);
        Assert.Equal("first", await other.Get().Soon());
    }

    [Fact]
    public async Task State_over_the_limit_is_refused_and_undone()
    {
        await bank.Set("12345678").Soon();
        await bank.Set("123456789").FailsWith(SystemError.StateTooLarge);
        Assert.Equal("12345678", await bank.Get().Soon());
    }

    [Fact]
    public async Task State_that_is_refused_at_an_await_is_not_acknowledged() =>
        await bank.Ask(new DoAsync(async vault =>
        {
            var asking = bank.Listener.RequestAsync(new Echo("before"));
            vault.Text = "far too long";
            return await asking;
        })).FailsWith(SystemError.StateTooLarge);

    [Theory, InlineData(false, "\"last\""), InlineData(true, "\"x\"")]
    public async Task A_stop_hooks_assignment_is_stored_unless_it_throws(bool throws, string stored)
    {
        await bank.Do(vault =>
        {
            vault.Text = "x";
            vault.OnStop = () =>
            {
                vault.Text = "last";
                Assert.False(throws);
            };
            vault.Stop();
        }).Soon();
        Assert.Equal(stored, await bank.StoredAsync());
    }

    [Fact]
    public async Task The_next_instance_waits_for_the_write_of_the_last()
    {
        bank.Store.PauseWrites();
        _ = bank.Set("x");
        bank.Vaults["a"].Stop();
        var read = bank.Get();
        bank.Resume();
        Assert.Equal("x", await read.Soon());
    }
}
