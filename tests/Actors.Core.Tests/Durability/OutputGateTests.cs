namespace Actors.Tests.Durability;

public sealed class OutputGateTests : IDisposable
{
    readonly Bank bank = new();

    public static TheoryData<string> Ways => ["send", "try", "async", "request", "forward", "publish", "timer", "work"];

    public void Dispose() => bank.Dispose();

    [Theory, MemberData(nameof(Ways))]
    public void What_an_actor_says_waits_for_its_state(string way)
    {
        AssignAndSay(way);
        Assert.Empty(bank.Heard);
        bank.Resume();
        bank.Pass(1);
        Assert.Equal(["x"], bank.Heard);
    }

    [Theory, MemberData(nameof(Ways))]
    public void What_an_actor_says_is_dropped_with_its_state(string way)
    {
        AssignAndSay(way);
        bank.Store.FailNextWrite();
        bank.Resume();
        bank.Pass(1);
        Assert.Empty(bank.Heard);
    }

    [Fact]
    public async Task A_read_behind_an_unwritten_change_waits_for_it()
    {
        bank.Store.PauseWrites();
        Task<string>[] replies = [bank.Set("x"), bank.Get()];
        Assert.DoesNotContain(replies, reply => reply.IsCompleted);
        bank.Resume();
        Assert.Equal(["x", "x"], await Task.WhenAll(replies).Soon());
    }

    [Fact]
    public async Task Errors_wait_as_replies_do()
    {
        bank.Store.PauseWrites();
        _ = bank.Set("x");
        var thrown = bank.Do(vault => throw new InvalidOperationException(vault.Text));
        var interleaved = bank.Ask(
            new DoLater((vault, _) => vault.Interleave(() => throw new IOException(vault.Text))));
        var unexpected = ((ActorRef)bank.Vaults["a"]).RequestAsync(new Echo("?")).AsTask();
        bank.Test.Advance(TimeSpan.Zero);
        Assert.False(thrown.IsCompleted || interleaved.IsCompleted);
        bank.Test.DispatchAll();
        Assert.False(unexpected.IsCompleted);
        bank.Resume();
        await thrown.FailsWith(SystemError.RuntimeError);
        await interleaved.FailsWith(SystemError.RuntimeError);
        await unexpected.FailsWith(SystemError.UnexpectedMessage);
    }

    [Theory, InlineData("outside"), InlineData("actor"), InlineData("delegate")]
    public async Task A_promise_waits_for_its_holders_state_whoever_keeps_it(string keeper)
    {
        bank.Store.PauseWrites();
        Promise<string> kept = null;
        var reply = bank.Ask(new DoLater((vault, promise) => (vault.Text, kept) = ("x", promise)));
        if (keeper == "actor")
        {
            bank.Test.ActorSystem.Spawn(_ => new Behavior().On((string text) => { kept.Deliver(text); })).Send("x");
        }
        else
        {
            Assert.True(keeper == "outside" ? kept.Deliver("x") : kept.Delegate(bank.Listener, new Echo("x")));
        }

        bank.Test.DispatchAll();
        Assert.False(reply.IsCompleted);
        bank.Resume();
        Assert.Equal("x", await reply.Soon());
    }

    [Fact]
    public async Task A_streams_items_wait_for_the_state_and_come_before_its_error()
    {
        bank.Store.PauseWrites();
        var step = new TaskCompletionSource();
        await using var items = bank.Vaults["a"].StreamAsync(new DoItems(ItemsAsync)).GetAsyncEnumerator();
        Task reading = null;
        bank.Test.Run(() =>
        {
            reading = ReadAsync();
            return Task.CompletedTask;
        });
        bank.Test.DispatchAll();
        bank.Test.Advance(TimeSpan.Zero);
        step.SetResult();
        bank.Test.DispatchAll();
        Assert.Empty(bank.Heard);
        bank.Resume();
        Assert.Throws<ActorException>(() => bank.Test.Run(() => reading));
        Assert.Equal(["x"], bank.Heard);

        async Task ReadAsync()
        {
            while (await items.MoveNextAsync())
            {
                bank.Heard.Add(items.Current);
            }
        }

        async IAsyncEnumerable<string> ItemsAsync(Vault vault)
        {
            yield return vault.Text = "x";
            await step.Task;
            throw new IOException();
        }
    }

    [Fact]
    public async Task A_feed_gets_only_the_items_whose_state_was_written()
    {
        var feed = new Feed<string>();
        var items = feed.ToListAsync().AsTask();
        bank.Store.FailNextWrite();
        _ = bank.Do(vault => feed.Push(vault.Text = "lost"));
        _ = bank.Do(vault => feed.Push(vault.Text = "kept"));
        feed.Complete();
        Assert.Equal(["kept"], await items.Soon());
    }

    [Fact]
    public void Output_leaves_in_order_and_a_thousand_waiting_changes_cost_one_write()
    {
        bank.Store.PauseWrites();
        _ = bank.Set("first");
        string[] texts = [.. Enumerable.Range(0, 1000).Select(i => $"{i}")];
        foreach (var text in texts)
        {
            _ = bank.Do(vault => bank.Listener.Send(text[^1] == '5' ? text : vault.Text = text));
        }

        bank.Resume();
        Assert.Equal(texts, bank.Heard);
        Assert.Equal(2, bank.Store.WriteCount);
    }

    [Fact]
    public async Task A_stalled_store_sheds_load()
    {
        using var small = new Bank(options: options => options.MailboxLimit = 3);
        small.Store.PauseWrites();
        var accepted = Enumerable.Range(0, 6).Select(i => small.Set($"{i}")).ToList();
        await small.Set("too many").FailsWith(SystemError.MailboxFull);
        small.Resume();
        Assert.Equal(["0", "1", "2", "3", "4", "5"], await Task.WhenAll(accepted).Soon());
    }

    [Fact]
    public void A_stalled_store_holds_up_interleaved_work()
    {
        using var small = new Bank(options: options => options.MailboxLimit = 3);
        small.Store.PauseWrites();
        var steps = 0;
        _ = small.Do(vault => vault.Interleave(async () =>
        {
            while (++steps < 100)
            {
                small.Listener.Send(vault.Text = $"{steps}");
                await Task.Yield();
            }
        }));
        Assert.InRange(steps, 1, 3);
        small.Resume();
        Assert.Equal(99, small.Heard.Count);
    }

    [Fact]
    public void Work_that_outlives_a_lost_state_says_nothing()
    {
        var (step, ran) = (new TaskCompletionSource(), false);
        bank.Store.FailNextWrite();
        _ = bank.Do(vault => vault.Interleave(async () =>
        {
            vault.Text = "lost";
            await step.Task;
            bank.Listener.Send("lost");
            ran = true;
        }));
        step.SetResult();
        bank.Test.DispatchAll();
        Assert.True(ran);
        Assert.Empty(bank.Heard);
    }

    void AssignAndSay(string way)
    {
        bank.Store.PauseWrites();
        var to = bank.Listener;
        _ = bank.Ask(new DoAsync(async vault =>
        {
            var text = vault.Text = "x";
            switch (way)
            {
                case "send": to.Send(text); break;
                case "try": to.TrySend(text); break;
                case "async": await to.SendAsync(text); break;
                case "request": await to.RequestAsync(new Echo(text)); break;
                case "forward": vault.Forward(to, new Echo(text)); break;
                case "publish": vault.ActorSystem.Groups["all"].Publish(text); break;
                case "timer": to.SendAfter(TimeSpan.FromSeconds(1), text); break;
                default: vault.Consume(AsyncEnumerable.Repeat(text, 1), item => to.Send(item)); break;
            }

            return text;
        }));
        bank.Pass(2);
    }
}
