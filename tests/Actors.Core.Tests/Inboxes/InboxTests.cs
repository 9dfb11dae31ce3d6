namespace Actors.Tests;

public sealed class InboxTests : IDisposable
{
    readonly TestHost host = new(options: options => options.MailboxLimit = 2);
    readonly Inbox inbox;

    public InboxTests() => inbox = host.System.CreateInbox();

    Behavior Texts => new Behavior().On<string>(host.Journal.Add);

    Behavior Numbers => new Behavior().On((int number) => host.Journal.Add($"{number}"));

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_receive_takes_the_oldest_match_and_leaves_the_rest_in_order()
    {
        Array.ForEach<object>([1, 2, "a", 3, "b"], inbox.Self.Send);

        foreach (var behavior in new[] { Texts, Numbers, Texts, Numbers, Numbers })
        {
            await inbox.ReceiveAsync(behavior).Soon();
            host.Journal.Add("|");
        }

        Assert.Equal("a|1|b|2|3|", string.Concat(host.Journal.Rest()));
    }

    [Fact]
    public async Task Without_a_timeout_TryReceive_looks_only_at_what_has_arrived()
    {
        inbox.Self.Send(1);

        Assert.False(await inbox.TryReceiveAsync(Texts).Soon());
        Assert.True(await inbox.TryReceiveAsync(Numbers).Soon());
        Assert.False(await inbox.TryReceiveAsync(Numbers).Soon());
    }

    [Fact]
    public async Task A_timeout_runs_from_the_call_and_loses_no_message()
    {
        for (var round = 0; round < 100; round++)
        {
            var receive = inbox.TryReceiveAsync(Numbers, TimeSpan.FromSeconds(5));
            host.Clock.Advance(TimeSpan.FromSeconds(5));
            Assert.False(await receive.Soon());

            receive = inbox.TryReceiveAsync(Numbers, TimeSpan.FromSeconds(5));
            host.Clock.Advance(TimeSpan.FromSeconds(4));
            inbox.Self.Send(round);
            host.Clock.Advance(TimeSpan.FromSeconds(1));
            Assert.True(await receive.Soon());
        }
    }

    [Theory]
    [InlineData(-0.5)]
    [InlineData(-2)]
    [InlineData(5e9)]
    public void A_timeout_out_of_range_is_refused(double milliseconds) => Assert.Throws<ArgumentOutOfRangeException>(
        () => { _ = inbox.TryReceiveAsync(Texts, TimeSpan.FromMilliseconds(milliseconds)); });

    [Fact]
    public async Task ReceiveWhile_asks_its_condition_before_each_message()
    {
        var sum = 0;
        Array.ForEach<object>([1, 2, 3], inbox.Self.Send);

        await inbox.ReceiveWhileAsync(() => sum < 3, new Behavior().On((int number) => sum += number)).Soon();
        await inbox.ReceiveWhileAsync(() => false, Numbers).Soon();

        Assert.Equal(3, sum);
        Assert.True(await inbox.TryReceiveAsync(Numbers).Soon());
    }

    [Fact]
    public async Task A_cancelled_receive_takes_no_message()
    {
        using var cancellation = new CancellationTokenSource();
        var waiting = inbox.ReceiveAsync(Texts, cancellation.Token);

        cancellation.Cancel();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(waiting.Soon);
        inbox.Self.Send("kept");
        await Assert.ThrowsAnyAsync<OperationCanceledException>(inbox.ReceiveAsync(Texts, cancellation.Token).Soon);

        Assert.True(await inbox.TryReceiveAsync(Texts).Soon());
    }

    [Fact]
    public async Task A_handler_that_has_begun_outlasts_the_timeout_and_the_token()
    {
        using var cancellation = new CancellationTokenSource();
        inbox.Self.Send("a");

        var receive = inbox.TryReceiveAsync(
            new Behavior().On(async (string _) =>
            {
                cancellation.Cancel();
                host.Clock.Advance(TimeSpan.FromSeconds(1));
                await Task.Yield();
            }),
            TimeSpan.FromSeconds(1),
            cancellation.Token);

        Assert.True(await receive.Soon());
    }

    [Fact]
    public async Task What_a_handler_throws_reaches_the_receiver_and_the_asker_and_the_inbox_goes_on()
    {
        var failing = inbox.Self.Ask();

        await Assert.ThrowsAsync<IOException>(
            inbox.ReceiveAsync(new Behavior().On((Query _) => Task.FromException(new IOException()))).Soon);

        await failing.FailsWith(SystemError.RuntimeError);
        var reply = inbox.Self.Ask();
        await inbox.ReceiveAsync(new Behavior().Answer((Query _) => "alive")).Soon();
        Assert.Equal("alive", await reply);
    }

    [Fact]
    public async Task A_second_receive_at_once_fails_and_spares_the_first()
    {
        var first = inbox.ReceiveAsync(Texts);

        await Assert.ThrowsAsync<InvalidOperationException>(inbox.ReceiveAsync(Numbers).Soon);

        inbox.Self.Send("a");
        await first.Soon();
    }

    [Fact]
    public async Task It_can_monitor_an_actor()
    {
        ActorRef watched = host.Puppet();
        inbox.Monitor(watched);

        watched.Stop(TestError.Refused);

        Down down = null;
        await inbox.ReceiveAsync(new Behavior().On((Down notice) => down = notice)).Soon();
        Assert.Equal(new(watched, TestError.Refused), down);
    }

    [Fact]
    public async Task Unread_mail_is_within_the_mailbox_limit()
    {
        Assert.Equal(2, Enumerable.Range(0, 3).Count(number => inbox.Self.TrySend(number)));

        await inbox.ReceiveAsync(Numbers).Soon();

        Assert.Equal(1, Enumerable.Range(0, 3).Count(number => inbox.Self.TrySend(number)));
    }

    [Fact]
    public async Task Disposing_fails_skipped_and_unread_mail_and_cancels_later_receives()
    {
        var skipped = inbox.Self.Ask();
        await inbox.TryReceiveAsync(Texts).Soon();
        var unread = inbox.Self.Ask();

        await inbox.DisposeAsync().Soon();
        await inbox.DisposeAsync().Soon();

        await skipped.FailsWith(SystemError.ReceiverDown);
        await unread.FailsWith(SystemError.ReceiverDown);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(inbox.ReceiveAsync(Texts).Soon);
        Assert.Equal(0, host.System.ActorCount);
    }

    [Fact]
    public async Task Neither_shutdown_nor_waiting_for_spawned_actors_waits_for_its_mail()
    {
        inbox.Self.Send("unread");
        var receive = host.System.CreateInbox().ReceiveAsync(Texts);

        await host.System.WaitForSpawnedAsync().Soon();
        await host.System.ShutdownAsync().Soon();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(receive.Soon);
    }

    [Fact]
    public async Task Racing_with_its_end_a_receive_and_a_request_agree_on_the_outcome()
    {
        for (var round = 0; round < 500; round++)
        {
            var racer = host.System.CreateInbox();
            var end = Task.Run(() => racer.DisposeAsync().AsTask());
            var reply = racer.Self.TryRequestAsync(new Query()).Soon();

            var receive = racer.ReceiveAsync(new Behavior().Answer((Query _) => "a"));
            var cancelled = await Record.ExceptionAsync(receive.Soon);

            Assert.True(cancelled is null or OperationCanceledException);
            Assert.Equal(cancelled is null ? null : SystemError.ReceiverDown, (await reply).Error?.Code);
            await end.Soon();
        }
    }
}
