namespace Actors.Tests;

public sealed class BecomeTests : IDisposable
{
    readonly TestHost host = new();

    sealed record Switch(string Name, bool Push = false);

    sealed record Back;

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Become_replaces_every_handler_from_the_next_message_on()
    {
        var actor = host.System.Spawn(self => new Behavior()
            .On((int _) => self.Become(new Behavior().Answer((Query _) => "second")))
            .Answer((Query _) => "first"));

        Assert.Equal("first", await actor.Ask());
        actor.Send(1);

        Assert.Equal("second", await actor.Ask());
        await actor.Tell(1).FailsWith(SystemError.UnexpectedMessage);
    }

    [Fact]
    public async Task Unbecome_goes_back_to_what_was_pushed_and_not_to_what_was_replaced()
    {
        var actor = host.System.Spawn(self => Named(self, "a"));
        actor.Send(new Switch("b", Push: true));
        actor.Send(new Switch("c"));
        actor.Send(new Switch("d", Push: true));

        Assert.Equal("d", await actor.Ask());
        actor.Send(new Back());
        Assert.Equal("c", await actor.Ask());
        actor.Send(new Back());
        Assert.Equal("a", await actor.Ask());
    }

    [Fact]
    public async Task A_restart_begins_with_the_first_behaviour_and_nothing_to_go_back_to()
    {
        var actor = host.System.Spawn(self => Named(self, "a"));
        actor.Send(new Switch("b", Push: true));

        await actor.Tell(new TimeoutException()).FailsWith(SystemError.RuntimeError);

        Assert.Equal("a", await actor.Ask());
        Assert.Contains("push: true", (await actor.Tell(new Back()).FailsWith(SystemError.RuntimeError)).Message);
    }

    [Fact]
    public async Task Become_outside_the_turn_throws()
    {
        var instance = await host.Puppet().Get(self => self);

        Assert.Throws<InvalidOperationException>(() => instance.Become(new()));
    }

    [Fact]
    public async Task OrElse_tries_the_left_first_and_changes_neither_side()
    {
        var left = new Behavior().Answer((Query _) => "left", when: query => query.Text == "both");
        var right = new Behavior().Answer((Query _) => "right");
        var both = host.System.Spawn(_ => left.OrElse(right));

        Assert.Equal("left", await both.Ask("both"));
        Assert.Equal("right", await both.Ask());
        await host.System.Spawn(_ => left).Ask().FailsWith(SystemError.UnexpectedMessage);
    }

    [Fact]
    public async Task A_catch_all_gets_what_no_earlier_handler_matched_and_may_reply()
    {
        var actor = host.System.Spawn(self => new Behavior()
            .Answer((Query _) => "query")
            .On((object other) => self.Reply($"other {other}")));

        Assert.Equal("query", await actor.Ask());
        Assert.Equal("other 7", await actor.RequestAsync<string>(7).Soon());
        Assert.Equal(0, host.System.DeadLetters.Count);
    }

    [Fact]
    public async Task Values_tuples_and_lists_are_messages_that_patterns_match()
    {
        var actor = host.System.Spawn(self => new Behavior()
            .On((int _) => self.Reply("zero"), when: number => number is 0)
            .On(((string, int A, int B) sum) => self.Reply($"{sum.A + sum.B}"), when: sum => sum is ("add", _, _))
            .On((string[] words) => self.Reply(words[^1]), when: words => words is ["last", .., _])
            .On((object _) => self.Reply("none")));
        object[] messages = [0, 1, ("add", 2, 3), ("sub", 2, 3), new[] { "last", "x", "y" }, new[] { "last" }];

        var replies = await Task.WhenAll(messages.Select(message => actor.RequestAsync<string>(message).Soon()));

        Assert.Equal(["zero", "none", "5", "none", "y", "none"], replies);
    }

    static Behavior Named(Actor self, string name) => new Behavior()
        .Answer((Query _) => name)
        .On((Switch next) => self.Become(Named(self, next.Name), next.Push))
        .On((Back _) => self.Unbecome())
        .On((Exception exception) => Task.FromException(exception));
}
