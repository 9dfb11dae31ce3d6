using Actors.Extensibility;

namespace Actors.Tests.Remoting;

public sealed class LocalHandleTests : HandleContract
{
    protected override ActorRef Create() => Spawn(on: A, from: A);
}

public sealed class RemoteHandleTests : HandleContract
{
    protected override ActorRef Create() => Spawn(on: B, from: A);
}

public sealed class RemoteKeyTests : HandleContract
{
    protected override ActorRef Create() => Key(A);
}

public sealed class OwnKeyTests : HandleContract
{
    protected override ActorRef Create()
    {
        Cluster.Home = "a";
        return Key(A);
    }
}

/// <summary>What a handle on node a does, wherever its actor is.</summary>
public abstract class HandleContract : ClusterTest
{
    ActorRef Subject => field ??= Create();

    ActorRef Near => field ??= A.System.Spawn<Worker>();

    [Fact]
    public async Task Every_way_to_send_arrives_once_and_in_order()
    {
        var texts = Enumerable.Range(0, 3000).Select(i => $"{i}").ToArray();
        foreach (var three in texts.Chunk(3))
        {
            Subject.Send(new Jot(three[0]));
            Assert.True(Subject.TrySend(new Jot(three[1])));
            await Subject.SendAsync(new Jot(three[2])).Soon();
        }

        await NodeOf(Subject);
        Assert.Equal(texts, Journal.Rest());
    }

    [Fact]
    public async Task Each_of_many_senders_keeps_its_own_order()
    {
        var subject = Subject;
        await Task.WhenAll("wxyz".Select(sender => Task.Run(() =>
        {
            for (var i = 0; i < 1000; i++)
            {
                subject.Send(new Jot($"{sender}{i}"));
            }
        })));

        await NodeOf(subject);
        var heard = Journal.Rest().ToLookup(text => text[0], text => text[1..]);
        Assert.All("wxyz", sender => Assert.Equal(Enumerable.Range(0, 1000).Select(i => $"{i}"), heard[sender]));
    }

    [Fact]
    public async Task Each_request_gets_its_own_reply()
    {
        string[] texts = [null, "", "\"<é😀>", .. Enumerable.Range(0, 500).Select(i => $"{i}")];

        Assert.Equal(texts, await Task.WhenAll(texts.Select(text => Subject.RequestAsync(new Say(text)).Soon())));
    }

    [Fact]
    public Task A_request_for_no_reply_ends_when_it_is_handled() => Subject.Tell(new Jot("x"));

    [Fact]
    public async Task An_error_keeps_its_code_and_message() =>
        Assert.Equal("No.", (await Subject.RequestAsync(new Refuse()).FailsWith(TestError.Refused)).Message);

    [Fact]
    public Task A_message_without_a_handler_fails_its_request() =>
        Subject.Tell(1).FailsWith(SystemError.UnexpectedMessage);

    [Fact]
    public Task An_exception_fails_its_request() =>
        Do(Subject, null, (_, _) => throw new FormatException()).FailsWith(SystemError.RuntimeError);

    [Fact]
    public async Task A_timeout_fails_the_request_and_abandons_its_promise()
    {
        var asking = Subject.RequestAsync(new Park(), TimeSpan.FromSeconds(2));
        var promise = await Stage.Parked.Next();

        A.Clock.Advance(TimeSpan.FromSeconds(3));

        await asking.FailsWith(SystemError.RequestTimeout);
        await Cancelled(promise.Abandoned);
    }

    [Fact]
    public async Task Cancelling_a_request_abandons_its_promise()
    {
        using var cancel = new CancellationTokenSource();
        var asking = Subject.RequestAsync(new Park(), cancel.Token).Soon();
        var promise = await Stage.Parked.Next();

        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking);
        await Cancelled(promise.Abandoned);
        Assert.False(promise.Deliver("late"));
    }

    [Fact]
    public async Task A_promise_is_kept_later_or_broken_by_its_actors_end()
    {
        var (kept, broken) = (Subject.RequestAsync(new Park()).Soon(), Subject.RequestAsync(new Park()).Soon());
        Assert.True((await Stage.Parked.Next(2))[0].Deliver("later"));

        Subject.Stop();

        Assert.Equal("later", await kept);
        await broken.FailsWith(SystemError.BrokenPromise);
    }

    [Fact]
    public async Task A_promise_inside_a_message_answers_the_first_asker()
    {
        var asking = Ask(Near, Subject, (_, subject, promise) => subject.Send(new Favour(promise)));

        (await Stage.Parked.Next()).Deliver("from afar");

        Assert.Equal("from afar", await asking);
    }

    [Fact]
    public async Task A_promise_inside_a_message_is_abandoned_within_a_sweep_of_its_asker_leaving()
    {
        using var cancel = new CancellationTokenSource();
        Subject.Send(new Favour(ActorSeams.CreatePromise<string>(A.System, null, cancel.Token, out _)));
        var arrived = await Stage.Parked.Next();

        await cancel.CancelAsync();
        A.Clock.Advance(TimeSpan.FromSeconds(10));

        await Cancelled(arrived.Abandoned);
    }

    [Fact]
    public async Task A_promise_that_a_gateway_sent_is_abandoned_when_its_asker_leaves()
    {
        using var cancel = new CancellationTokenSource();
        var promise = ActorSeams.CreatePromise<string>(A.System, null, cancel.Token, out _);
        ActorGateway.For(Subject).Send(null, new Favour(promise), promise);
        var arrived = await Stage.Parked.Next();

        await cancel.CancelAsync();

        await Cancelled(arrived.Abandoned);
    }

    [Fact]
    public async Task A_request_is_delegated_to_it_and_by_it()
    {
        static void Pass(Worker self, ActorRef to, Promise<string> promise) => promise.Delegate(to, new Locate());

        Assert.Equal(await NodeOf(Subject), await Ask(Near, Subject, Pass));
        Assert.Equal("a", await Ask(Subject, Near, Pass));
        Assert.Equal("c", await Ask(Subject, Spawn(on: C, from: A), Pass));
    }

    [Fact]
    public async Task A_forwarded_message_is_answered_to_its_first_sender()
    {
        var subject = Subject;
        var forwarder = A.System.Spawn(self => new Behavior().On((Say _) => self.Forward(subject)));

        Assert.Equal("asked", await forwarder.RequestAsync(new Say("asked")).Soon());
        await Do(Near, forwarder, (_, to) => to.Send(new Say("told")));
        await Journal.Expect("told on a");
    }

    [Fact]
    public async Task Its_messages_name_it_as_their_sender_and_it_gets_the_replies()
    {
        var senders = new Journal<ActorRef>();
        var replier = A.System.Spawn(self => new Behavior().On((Jot _) =>
        {
            senders.Add(self.Sender);
            self.Reply(new Jot("reply"));
        }));

        await Do(Subject, replier, (_, to) => to.Send(new Jot("")));

        await senders.Expect(Subject);
        await Journal.Expect("reply");
    }

    [Fact]
    public async Task Handles_inside_messages_come_back_equal()
    {
        foreach (var actor in new[] { Near, Subject, Key(A, "a/b%ü"), Spawn(on: C, from: A) })
        {
            var sent = new Mirror(actor, actor.As<Worker>());
            var back = await Subject.RequestAsync(sent).Soon();

            Assert.Equal(sent, back);
            Assert.Equal(await NodeOf(actor), await NodeOf(back.Typed));
        }
    }

    [Fact]
    public async Task Timers_send_until_they_are_cancelled()
    {
        Subject.SendAfter(TimeSpan.FromMilliseconds(500), new Jot("once"));
        var ticks = Subject.SendEvery(TimeSpan.FromSeconds(1), new Jot("tick"));
        for (var i = 0; i < 3; i++)
        {
            A.Clock.Advance(TimeSpan.FromSeconds(1));
            await NodeOf(Subject);
        }

        ticks.Dispose();
        A.Clock.Advance(TimeSpan.FromSeconds(1));
        await NodeOf(Subject);

        Assert.Equal(["once", "tick", "tick", "tick"], Journal.Rest());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public async Task A_stream_brings_every_item_in_order(int credit) => Assert.Equal(
        Enumerable.Range(0, 2000),
        await Subject.StreamAsync(new Count(2000), new() { Credit = credit }).ToListAsync().Soon());

    [Fact]
    public async Task A_stream_brings_its_items_before_its_error()
    {
        List<int> items = [];

        await Subject.StreamAsync(new Count(3, Fails: true)).Tap(items.Add).CountAsync().FailsWith(TestError.Refused);

        Assert.Equal([0, 1, 2], items);
    }

    [Fact]
    public async Task A_stalled_consumer_holds_the_source_to_its_credit_and_leaving_ends_it()
    {
        var items = Subject.StreamAsync(new Count(int.MaxValue), new() { Credit = 8 }).GetAsyncEnumerator();
        Assert.True(await items.MoveNextAsync().Soon());
        await Stage.Produced.Next(8);
        for (var i = 0; i < 20; i++)
        {
            await NodeOf(Subject);
        }

        await items.DisposeAsync();

        await Journal.Expect("stream ended");
        Assert.InRange(Stage.Produced.Rest().Count, 0, 2);
    }

    [Fact]
    public async Task A_monitor_hears_the_reason_once_and_a_cancelled_one_nothing()
    {
        await NodeOf(Subject);
        await Do(Near, Subject, (self, subject) =>
        {
            self.Monitor(subject).Dispose();
            self.Monitor(subject);
        });

        Subject.Stop(TestError.Refused);

        await Journal.Expect("down: Refused");
        await NodeOf(Near);
        Assert.Empty(Journal.Rest());
    }

    [Fact]
    public async Task Stopping_after_the_queue_lets_earlier_messages_run()
    {
        await NodeOf(Subject);
        var exit = Subject.WaitForExitAsync();

        Subject.Send(new Jot("first"));
        Subject.StopAfterQueued();

        Assert.Equal(ExitReason.UserShutdown, (await exit.Soon()).Code);
        Assert.Equal(["first"], Journal.Rest());
    }

    [Fact]
    public async Task A_link_takes_its_maker_down_with_it()
    {
        await NodeOf(Subject);
        await Do(Near, Subject, (self, subject) => self.Link(subject));

        Subject.Stop(TestError.Refused);

        Assert.Equal(TestError.Refused, (await Near.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task A_link_tells_it_of_its_makers_end()
    {
        await Do(Subject, null, (self, _) => self.TrapsExits = true);
        await Do(Near, Subject, (self, subject) => self.Link(subject));

        Near.Stop(TestError.Refused);

        await Journal.Expect("exited: Refused");
    }

    [Theory]
    [InlineData(ExitReason.UserShutdown)]
    [InlineData(ExitReason.Normal)]
    public async Task A_link_that_it_makes_just_before_its_end_still_carries_the_reason(ExitReason reason)
    {
        await Do(Near, null, (self, _) => self.TrapsExits = true);

        await Do(Subject, Near, (self, near) =>
        {
            self.Link(near);
            self.Stop(reason);
        });

        await Journal.Expect($"exited: {reason}");
    }

    [Fact]
    public async Task A_link_that_is_undone_takes_nobody_down()
    {
        await NodeOf(Subject);
        await Do(Near, Subject, (self, subject) =>
        {
            self.Link(subject);
            self.Unlink(subject);
            self.Monitor(subject);
        });

        Subject.Stop(TestError.Refused);

        await Journal.Expect("down: Refused");
        Assert.Equal("a", await NodeOf(Near));
    }

    protected abstract ActorRef Create();
}
