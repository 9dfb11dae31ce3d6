namespace Actors.Testing.Tests;

public sealed class ExpectationTests : KitTest
{
    [Fact]
    public void Expect_dispatches_one_message_and_returns_it()
    {
        var actor = Recorder();
        actor.Send(1);
        actor.Send(2);

        Assert.Equal(1, Test.Expect<int>());
        Assert.Equal([1], Seen);
    }

    [Fact]
    public void Type_content_sender_and_receiver_must_each_match()
    {
        var (receiver, sender) = (Recorder(), Recorder());
        Test.Inject(1, to: receiver, from: sender);

        Fails(() => Test.Expect<string>());
        Fails(() => Test.Expect((int n) => n == 2));
        Fails(() => Test.Expect<int>(from: receiver));
        Fails(() => Test.Expect<int>(to: sender));
        Assert.Empty(Seen);
        Assert.Equal(1, Test.Expect((int n) => n == 1, from: sender, to: receiver));
    }

    [Fact]
    public void Each_receiver_has_its_own_next_message()
    {
        var (first, second) = (Recorder(), Recorder());
        first.Send(1);
        first.Send("behind");
        second.Send(2.0);

        Fails(() => Test.Expect<string>());
        Test.Expect<double>();
        Assert.Equal([2.0], Seen);
    }

    [Fact]
    public void Allow_dispatches_only_a_match()
    {
        Recorder().Send(1);

        Assert.False(Test.Allow<string>());
        Assert.Empty(Seen);
        Assert.True(Test.Allow<int>());
        Assert.Equal([1], Seen);
    }

    [Fact]
    public void Disallow_fails_exactly_when_a_match_is_next()
    {
        var (actor, other) = (Recorder(), Recorder());
        Test.Disallow<object>();
        actor.Send(1);
        actor.Send("behind");

        Test.Disallow<string>();
        Test.Disallow((int n) => n == 2);
        Test.Disallow<int>(to: other);
        Test.Disallow<int>(from: other);
        Assert.StartsWith("Disallowed Int32 to LambdaActor,", Fails(() => Test.Disallow<int>(to: actor)));
        Assert.Empty(Seen);

        Test.DispatchOne();
        Fails(() => Test.Disallow<string>());
    }

    [Fact]
    public void The_next_message_of_an_awaiting_actor_can_be_disallowed_but_not_dispatched()
    {
        var gate = new TaskCompletionSource();
        var actor = Spawn(_ => new Behavior().On((object _) => gate.Task));
        actor.Send(1);
        Test.Expect<int>();
        actor.Send("blocked");

        Assert.Contains("(next, but the actor is awaiting)", Fails(() => Test.Expect<string>()));
        Fails(() => Test.Disallow<string>());
        Assert.False(Test.Allow<string>());

        gate.SetResult();
        Assert.True(Test.Allow<string>());
    }

    [Fact]
    public void A_skipped_message_fails_its_expectation_and_is_next_again_after_Become()
    {
        var actor = Spawn(self => new Behavior()
            .On((string _) => self.Become(new Behavior().On((int n) => Seen.Add(n))))
            .SkipUnmatched());
        actor.Send(1);
        actor.Send("open");

        Assert.Contains("LambdaActor skipped it", Fails(() => Test.Expect<int>()));
        Test.Disallow<int>();
        Test.Expect<string>();
        Assert.Equal(1, Test.CountMail());
        Test.Expect<int>();
        Assert.Equal([1], Seen);
    }

    [Fact]
    public void A_stashed_message_fails_its_expectation_even_if_it_is_unstashed_at_once()
    {
        Spawn(self => new Behavior().On((int _) =>
        {
            self.Stash();
            self.UnstashAll();
        })).Send(1);

        Assert.Contains("stashed it", Fails(() => Test.Allow<int>()));
    }

    [Fact]
    public void A_message_stashed_after_an_await_fails_the_step_that_stashes_it()
    {
        var doubler = Test.ActorSystem.Spawn<Doubler>();
        Spawn(self => new Behavior().On(async (int _) =>
        {
            await doubler.RequestAsync(new Ask());
            self.Stash();
        })).Send(7);
        Test.Expect<int>();

        Assert.StartsWith("Expected 7 to be handled, but LambdaActor stashed it.", Fails(() => Test.Expect<Ask>()));
    }

    [Fact]
    public void Stashing_a_message_that_nobody_expected_is_no_failure()
    {
        var count = 0;
        var actor = Spawn(self => new Behavior()
            .On((string _) => self.Stash(), when: _ => count++ > 0)
            .On((string _) => { }));
        actor.Send("same object");
        actor.Send("same object");
        Test.Expect<string>();

        Assert.Equal(1, Test.DispatchAll());
    }

    [Fact]
    public void A_message_without_a_handler_fails_its_expectation()
    {
        Spawn(_ => new Behavior()).Send(1);

        Assert.Contains("has no handler for it", Fails(() => Test.Expect<int>()));
    }

    [Fact]
    public void A_pool_stands_for_its_workers()
    {
        var pool = Test.ActorSystem.SpawnPool<Doubler>(new() { Size = 2 });
        var asker = Recorder();
        Test.Inject(new Ask(1), to: pool, from: asker);
        Test.Inject(new Ask(2), to: pool, from: asker);

        Assert.Equal(2, Test.CountMail(pool));
        Test.Expect((Ask ask) => ask.Number == 2, to: pool);
        Assert.Equal(4, Test.Expect<int>(from: pool, to: asker));
    }

    [Fact]
    public void A_failure_prints_what_was_pending_and_what_came_before()
    {
        var (picky, other) = (Spawn(_ => new Behavior().SkipUnmatched()), Recorder());
        picky.Send(1);
        Test.DispatchAll();
        Test.Inject("two", to: picky, from: other);
        picky.Send(new Ask(3));

        Assert.Equal(
            """
            Expected Ask to LambdaActor, but no actor can take one next.
            Pending:
              "two" from LambdaActor#2 to LambdaActor#1 (next)
              Ask { Number = 3 } to LambdaActor#1
              1 to LambdaActor#1 (stashed or skipped)
            Dispatched, latest last:
              1 to LambdaActor#1
            """,
            Fails(() => Test.Expect<Ask>(to: picky)));
    }

    [Fact]
    public void A_long_list_is_cut_and_says_so()
    {
        var actor = Recorder();
        Enumerable.Range(0, 130).ToList().ForEach(n => actor.Send(n));
        Assert.All(Enumerable.Range(0, 60), _ => Test.DispatchOne());

        var report = Fails(() => Test.Expect<string>());

        Assert.Contains("Pending (50 of 70):\n  60 to", report);
        Assert.Contains("latest last (50 of 60):\n  10 to", report);
    }

    [Fact]
    public void An_actor_of_another_system_is_refused()
    {
        using var other = new TestSystem();
        var actor = Recorder();

        Assert.Throws<ArgumentException>("to", () => other.Disallow<int>(to: actor));
        Assert.Throws<ArgumentException>("from", () => other.Disallow<int>(from: actor));
        Assert.Throws<ArgumentException>("to", () => other.CountMail(actor));
        Assert.Throws<ArgumentException>("to", () => other.Inject(1, actor));
    }
}
