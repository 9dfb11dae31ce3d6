namespace Actors.Tests;

public sealed class StashTests : IDisposable
{
    readonly TestHost host = new(options: options => (options.StashLimit, options.MailboxLimit) = (3, 5));

    sealed record Open;

    sealed record Ping;

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Stashed_messages_come_back_in_order_ahead_of_the_mailbox()
    {
        var (door, gate) = await host.SpawnHeld(Door);

        Array.ForEach<object>(["a", "b", new Open(), "c"], door.Send);
        gate.SetResult();

        await host.Journal.Expect("a", "b", "c");
    }

    [Fact]
    public async Task A_stashed_request_stays_open_whatever_its_handler_returned()
    {
        var actor = host.System.Spawn(self => new Behavior()
            .Answer((Query _) =>
            {
                self.Stash();
                return "too early";
            })
            .OrElse(Door(self)));

        var reply = actor.Ask("kept");
        actor.Send(new Open());

        Assert.Equal("kept", await reply);
    }

    [Fact]
    public async Task A_stashed_message_keeps_its_sender()
    {
        await using var inbox = host.System.CreateInbox();
        var door = host.System.Spawn(Door);

        inbox.Send(door, new Query("for the inbox"));
        door.Send(new Open());

        await inbox.ReceiveAsync(new Behavior().On<string>(host.Journal.Add)).Soon();
        await host.Journal.Expect("for the inbox");
    }

    [Fact]
    public async Task Past_the_limit_a_request_fails_and_a_message_is_a_dead_letter()
    {
        var door = host.System.Spawn(Door);
        Array.ForEach(["a", "b", "c", "d"], door.Send);

        await door.Ask().FailsWith(SystemError.StashFull);
        await door.Tell(new Open());

        var letter = await host.DeadLetters.Next();
        Assert.Equal(("d", SystemError.StashFull), (letter.Message, letter.Reason.Code));
        await host.Journal.Expect("a", "b", "c");
    }

    [Fact]
    public async Task A_request_that_times_out_in_the_stash_never_runs_and_gives_up_its_place()
    {
        var door = host.System.Spawn(Door);
        Task[] late = [door.Tell("a"), door.Tell("b"), door.Tell("c")];
        await door.Tell(new Ping());

        host.Clock.Advance(TimeSpan.FromSeconds(30));
        await Task.WhenAll(late.Select(request => request.FailsWith(SystemError.RequestTimeout)));
        door.Send("d");
        door.Send(new Open());

        await host.Journal.Expect("d");
    }

    [Fact]
    public async Task A_replay_leaves_the_mailbox_limit_as_it_was()
    {
        var door = host.System.Spawn(Door);
        var reply = door.Ask();
        Assert.True(door.TrySend("a"));
        door.Send(new Open());
        await reply;
        var gate = Waiting.Signal();
        door.Send(gate.Task);
        await host.Journal.Expect("a", "held");

        Assert.Equal(5, Enumerable.Range(0, 9).Count(_ => door.TrySend("b")));
        gate.SetResult();
    }

    [Fact]
    public async Task A_restart_replays_the_stash_to_the_new_instance()
    {
        var instances = 0;
        var door = host.System.Spawn(self => instances++ == 0 ? Door(self) : Opened());
        var reply = door.Ask("kept");
        var call = host.Call(door);

        door.Send(new TimeoutException());

        Assert.Equal("kept", await reply);
        Assert.Equal("called", await call);
    }

    [Fact]
    public async Task A_stop_fails_what_is_stashed()
    {
        var door = host.System.Spawn(Door);
        var (reply, call) = (door.Ask(), host.Call(door));
        door.Send("a");

        door.StopAfterQueued();

        await reply.FailsWith(SystemError.ReceiverDown);
        Assert.Equal(SystemError.ReceiverDown, (await call).Error.Code);
        Assert.Equal("a", (await host.DeadLetters.Next(3))[2].Message);
    }

    [Fact]
    public async Task Shutdown_ends_a_stashed_request_as_a_long_poll()
    {
        var door = host.System.Spawn(Door);
        var (reply, call) = (door.Ask(), host.Call(door));

        await host.System.ShutdownAsync().Soon();

        await reply.FailsWith(SystemError.ShuttingDown);
        Assert.Equal(SystemError.ShuttingDown, (await call).Error.Code);
    }

    [Fact]
    public async Task A_handler_that_stashes_and_then_throws_fails_its_request_for_good()
    {
        var puppet = host.Puppet();

        await puppet.Do(self =>
        {
            host.Journal.Add("ran");
            self.Stash();
            self.Stash();
        }).FailsWith(SystemError.RuntimeError);

        await puppet.CatchUp();
        Assert.Equal(["ran"], host.Journal.Rest());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_message_that_stashes_and_replays_itself_goes_round_once(bool stashFirst)
    {
        var puppet = host.Puppet();

        puppet.Send(new Act(self =>
        {
            Action[] calls = stashFirst ? [self.Stash, self.UnstashAll] : [self.UnstashAll, self.Stash];
            Array.ForEach(calls, call => call());
            return Task.FromResult(++self.Count);
        }));

        Assert.Equal(2, await puppet.Get(self => self.Count));
    }

    [Fact]
    public async Task Skipped_messages_wait_in_order_for_a_behaviour_that_matches_them()
    {
        var actor = host.System.Spawn(self => Expecting(self, 1));

        Array.ForEach<object>(["a", 2, "b", 1], actor.Send);

        await host.Journal.Expect("1", "2", "a", "b");
        Assert.Equal(0, host.System.DeadLetters.Count);

        Behavior Expecting(Actor self, int next) => next > 2 ? Opened() : new Behavior()
            .On(
                (int number) =>
                {
                    host.Journal.Add($"{number}");
                    self.Become(Expecting(self, next + 1));
                },
                when: number => number == next)
            .SkipUnmatched();
    }

    [Fact]
    public async Task A_skipped_request_is_unexpected_to_a_behaviour_that_does_not_skip()
    {
        var actor = host.System.Spawn(self => new Behavior().SkipUnmatched().On((Open _) => self.Become(new())));
        var reply = actor.Ask();

        actor.Send(new Open());

        await reply.FailsWith(SystemError.UnexpectedMessage);
    }

    [Fact]
    public async Task A_message_that_is_skipped_again_keeps_its_place_among_the_stashed()
    {
        var actor = host.System.Spawn(self => Closed(self));

        Array.ForEach<object>(["skipped", "stashed", new Ping(), new Open()], actor.Send);

        await host.Journal.Expect("skipped", "stashed");

        Behavior Closed(Actor self) => new Behavior()
            .On((string _) => self.Stash(), when: text => text == "stashed")
            .On((Ping _) => self.Become(Closed(self)))
            .On((Open _) => Unlock(self))
            .SkipUnmatched();
    }

    [Fact]
    public async Task Awaiting_an_actor_whose_request_is_in_the_stash_is_a_cycle()
    {
        var (asker, door) = (host.Puppet(), host.Puppet());
        var stashed = Waiting.Signal();
        var asking = asker.Do(_ => door.Do(self =>
        {
            if (stashed.TrySetResult())
            {
                self.Stash();
            }
        }));
        await stashed.Task.Soon();

        // Whichever edge comes last is the one that fails.
        var back = door.Do(async self =>
        {
            self.UnstashAll();
            await asker.RequestAsync(new Increment());
        });

        var failure = await Assert.ThrowsAsync<ActorException>(() => Task.WhenAll(asking, back));
        Assert.Equal(SystemError.RequestCycle, Assert.IsType<ActorException>(failure.Error.Cause).Error.Code);
    }

    Behavior Door(Actor self) => new Behavior()
        .On((Open _) => Unlock(self))
        .On((Ping _) => { })
        .On((Exception exception) => Task.FromException(exception))
        .On((object _) => self.Stash());

    void Unlock(Actor self)
    {
        self.Become(Opened());
        self.UnstashAll();
    }

    Behavior Opened() => new Behavior()
        .On<string>(host.Journal.Add)
        .Answer((Query query) => query.Text)
        .On((Call call) => call.Promise.Deliver("called"))
        .On((Task gate) =>
        {
            host.Journal.Add("held");
            return gate;
        });
}
