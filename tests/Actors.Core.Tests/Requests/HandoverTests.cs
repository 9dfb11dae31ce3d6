namespace Actors.Tests;

public sealed class HandoverTests : IDisposable
{
    readonly TestHost host = new(options: options => options.MailboxLimit = 3);

    public enum Way
    {
        Forward,
        Delegate,
    }

    public static TheoryData<Way> Ways => [Way.Forward, Way.Delegate];

    public void Dispose() => host.Dispose();

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task The_last_actor_sees_and_answers_the_first_asker(Way way)
    {
        var asker = host.Puppet();
        var last = host.System.Spawn(self => new Behavior()
            .Answer((Query query) => $"{query.Text} {self.Sender == (ActorRef)asker}"));
        var first = Via(way, Via(way, last));

        await asker.Do(async _ => host.Journal.Add(await first.Ask("hops")));

        await host.Journal.Expect("hops>> True");
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task The_first_deadline_stands_and_the_late_request_never_runs(Way way)
    {
        var (last, lastGate) = await host.SpawnHeld(_ => Recording());
        var (first, firstGate) = await host.SpawnHeld(self => Passing(self, way, last));
        var reply = first.Ask();

        host.Clock.Advance(TimeSpan.FromSeconds(20));
        firstGate.SetResult();
        await first.Tell(0);
        host.Clock.Advance(TimeSpan.FromSeconds(10));

        await reply.FailsWith(SystemError.RequestTimeout);
        lastGate.SetResult();
        await last.Tell("end");
        Assert.Equal(["end"], host.Journal.Rest());
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task The_end_of_the_actor_in_the_middle_breaks_nothing(Way way)
    {
        var (last, gate) = await host.SpawnHeld(_ => new Behavior().Answer((Query _) => "last"));
        var first = Via(way, last);
        var reply = first.Ask();

        first.StopAfterQueued();
        await first.WaitForExitAsync().Soon();
        gate.SetResult();

        Assert.Equal("last", await reply);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task Whatever_fails_at_the_last_actor_fails_the_asker_at_once(Way way)
    {
        var dead = host.Answerer("dead");
        dead.Stop();
        await dead.WaitForExitAsync().Soon();
        var (full, _) = await host.SpawnHeld(_ => Recording());
        Assert.Equal(3, Enumerable.Range(0, 4).Count(n => full.TrySend(n)));
        var thrower = host.System.Spawn(_ => new Behavior().On((Query _) => Task.FromException(new IOException())));

        await Via(way, dead).Ask().FailsWith(SystemError.ReceiverDown);
        await Via(way, full).Ask().FailsWith(SystemError.MailboxFull);
        await Via(way, host.Puppet()).Ask().FailsWith(SystemError.UnexpectedMessage);
        await Via(way, thrower).Ask().FailsWith(SystemError.RuntimeError);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task A_request_passed_back_to_its_waiting_asker_is_a_cycle(Way way)
    {
        var asker = host.Puppet();
        var first = Via(way, Via(way, asker));

        await asker.Do(_ => first.Ask().FailsWith(SystemError.RequestCycle));
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task The_actor_in_the_middle_may_await_the_asker_once_it_has_passed_the_request_on(Way way)
    {
        var asker = host.Puppet();
        var (last, gate) = await host.SpawnHeld(_ => new Behavior().Answer((Query _) => "last"));
        var first = host.System.Spawn(self => Passing(self, way, last).On(async (string _) =>
        {
            var count = asker.Increment();
            gate.SetResult();
            host.Journal.Add($"{await count}");
        }));

        await asker.Do(_ =>
        {
            var reply = first.Ask();
            first.Send("ask back");
            return reply;
        });

        await host.Journal.Expect("1");
    }

    [Fact]
    public async Task A_kept_promise_can_be_delegated_once_from_any_thread()
    {
        var (keeper, counter) = (host.Puppet(), host.Puppet());
        var (reply, promise) = await keeper.Park();

        Assert.True(promise.Delegate(counter, new Increment()));
        Assert.False(promise.Delegate(counter, new Increment()));
        Assert.False(promise.Deliver(9));

        Assert.Equal(1, await reply.Soon());
        Assert.Equal(2, await counter.Increment());
    }

    [Fact]
    public async Task A_forwarded_message_that_carries_a_promise_is_broken_only_by_its_new_holder()
    {
        var last = host.System.Spawn(_ => new Behavior()
            .On((Call call) => host.Journal.Add($"{call.Promise.IsPending}")));
        var first = host.System.Spawn(self => new Behavior().On((object _) =>
        {
            self.Forward(last);
            self.Stop();
        }));
        var call = host.Call(first);
        await first.WaitForExitAsync().Soon();
        await host.Journal.Expect("True");
        Assert.False(call.IsCompleted);

        last.Stop();

        Assert.Equal(SystemError.BrokenPromise, (await call).Error.Code);
    }

    [Fact]
    public async Task A_missing_reply_is_blamed_on_the_message_that_the_last_actor_got()
    {
        var last = host.System.Spawn(_ => Recording());
        var first = host.System.Spawn(self => new Behavior().On((Query _) => self.Forward(last, 7)));

        Assert.Contains("handled Int32", (await first.Ask().FailsWith(SystemError.BrokenPromise)).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_message_that_came_within_a_limit_is_forwarded_within_one(bool byWayOfTheStash)
    {
        var (full, _) = await host.SpawnHeld(_ => Recording());
        Assert.Equal(3, Enumerable.Range(0, 4).Count(n => full.TrySend(n)));
        var first = host.System.Spawn(self =>
        {
            var forwarding = new Behavior().On((string _) => self.Forward(full)).On((int _) => { });
            return byWayOfTheStash ? new Behavior().SkipUnmatched().On((int _) => self.Become(forwarding)) : forwarding;
        });

        first.Send("unlimited");
        Assert.True(first.TrySend("limited"));
        first.Send(0);
        await first.Tell(0);

        var letter = Assert.Single(host.DeadLetters.Rest());
        Assert.Equal(("limited", SystemError.MailboxFull), (letter.Message, letter.Reason.Code));
    }

    static Behavior Passing(Actor self, Way way, ActorRef next) => new Behavior()
        .On((Query query) => self.Forward(next, new Query(query.Text + ">")), when: _ => way == Way.Forward)
        .Answer((Query query, Promise<string> promise) => promise.Delegate(next, new Query(query.Text + ">")))
        .On((int _) => { });

    ActorRef Via(Way way, ActorRef next) => host.System.Spawn(self => Passing(self, way, next));

    Behavior Recording() => new Behavior().On((object message) => host.Journal.Add($"{message}"));
}
