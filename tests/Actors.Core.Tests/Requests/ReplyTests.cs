namespace Actors.Tests;

public sealed class ReplyTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddKeyedActor<Puppet>());

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task The_sender_is_the_actor_on_whose_turn_the_message_was_sent_or_null()
    {
        var (asker, asked) = (host.Get<KeyedActors<Puppet>>()["a"], host.Puppet());
        ActorRef sender = null;

        await asker.Do(async _ => sender = await asked.Get(self => self.Sender));

        Assert.Equal((ActorRef)asker, sender);
        Assert.Null(await asked.Get(self => self.Sender));
    }

    [Fact]
    public async Task Interleaved_work_keeps_its_sender_but_cannot_reply()
    {
        var (asker, asked, gate) = (host.Puppet(), host.Puppet(), Waiting.Signal());
        Journal<(ActorRef Sender, Exception Refusal)> seen = new();
        await asker.Do(_ => asked.Do(self => self.Interleave(async () =>
        {
            await gate.Task;
            seen.Add((self.Sender, Record.Exception(() => self.Reply("late"))));
        })));

        await asked.CatchUp();
        gate.SetResult();

        var (sender, refusal) = await seen.Next();
        Assert.Equal((ActorRef)asker, sender);
        Assert.Contains("take a Promise", refusal.Message);
    }

    [Fact]
    public async Task A_reply_to_a_plain_message_goes_to_its_sender_if_it_has_one()
    {
        await using var inbox = host.System.CreateInbox();
        var echo = host.System.Spawn(self => new Behavior().On((int n) => host.Journal.Add($"{self.Reply(n + 1)}")));

        echo.Send(1);
        inbox.Send(echo, 2);

        await host.Journal.Expect("False", "True");
        await inbox.ReceiveAsync(new Behavior().On((int n) => Assert.Equal((3, echo), (n, inbox.Sender)))).Soon();
    }

    [Fact]
    public async Task An_early_reply_frees_the_asker_and_the_rest_of_the_handler_cannot_touch_its_next_request()
    {
        var gate = Waiting.Signal();
        var actor = host.System.Spawn(self => new Behavior().Answer(async (Query query) =>
        {
            self.Reply(query.Text);
            await gate.Task;
            host.Journal.Add($"{self.Reply("again")}");
            return "returned";
        }));

        Assert.Equal("first", await actor.RequestAsync(new Query("first")));
        var second = actor.Ask("second");
        gate.SetResult();

        Assert.Equal("second", await second);
        await host.Journal.Expect("False", "False");
    }

    [Fact]
    public async Task An_error_or_a_reply_of_another_type_fails_the_request()
    {
        var echo = host.System.Spawn(self => new Behavior().On((object message) => self.Reply(message)));

        await echo.RequestAsync<string>(new ActorError(TestError.Refused)).FailsWith(TestError.Refused);
        await echo.RequestAsync<string>(7).FailsWith(SystemError.UnexpectedReply);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_answered_request_cannot_be_passed_on(bool forwarded)
    {
        var actor = host.System.Spawn(self => new Behavior().On((Query _) =>
        {
            self.Reply("done");
            host.Journal.Add(Record.Exception(self.Stash)?.Message);
        }));
        var front = host.System.Spawn(self => new Behavior().On((object _) => self.Forward(actor)));

        Assert.Equal("done", await (forwarded ? front : actor).Ask());
        Assert.Contains("already answered", await host.Journal.Next());
    }
}
