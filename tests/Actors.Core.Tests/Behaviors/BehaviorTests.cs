namespace Actors.Tests;

public sealed class BehaviorTests : IDisposable
{
    readonly TestHost host = new();

    interface INamed;

    sealed record Ask(int Shape) : IRequest<Actor, string?>;

    sealed record Name : IRequest<INamed, string>;

    sealed class Cat : Actor, INamed
    {
        protected override Behavior Receive() => new Behavior().Answer((Name _) => "cat");
    }

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task The_first_handler_whose_type_and_guard_match_wins()
    {
        var actor = host.System.Spawn(_ => new Behavior()
            .On((int _) => host.Journal.Add("negative"), when: number => number < 0)
            .On((int _) => host.Journal.Add("number"))
            .On((int _) => host.Journal.Add("never"))
            .On((IEnumerable<char> _) => host.Journal.Add("text")));

        actor.Send(-1);
        actor.Send(1);
        actor.Send("a");

        await host.Journal.Expect("negative", "number", "text");
    }

    [Fact]
    public async Task Every_shape_of_answer_binds_without_a_cast_and_replies()
    {
        var refused = new ActorError(TestError.Refused);
        var actor = host.System.Spawn(_ => new Behavior()
            .Answer<Ask, string?>(_ => null, when: ask => ask.Shape == 0)
            .Answer((Ask _) => (string?)"plain", when: ask => ask.Shape == 1)
            .Answer<Ask, string?>(_ => refused, when: ask => ask.Shape == 2)
            .Answer(async (Ask _) => await Task.Run(() => "async"), when: ask => ask.Shape == 3)
            .Answer<Ask, string?>(async _ => await Task.Run(() => refused), when: ask => ask.Shape == 4)
            .Answer((Ask _) => Task.FromResult("task"), when: ask => ask.Shape == 5)
            .Answer((Ask _) => Task.FromResult<Result<string>>(refused), when: ask => ask.Shape == 6)
            .Answer((Ask _, Promise<string?> promise) => promise.Deliver("promise"), when: ask => ask.Shape == 7)
            .Answer(async (Ask _, Promise<string?> promise) => promise.Deliver(await Task.Run(() => "late"))));

        var results = await Task.WhenAll(Enumerable.Range(0, 9).Select(n => actor.TryRequestAsync(new Ask(n)).Soon()));

        Assert.Equal([(string)null, "plain", refused, "async", refused, "task", refused, "promise", "late"], results);
    }

    [Fact]
    public async Task An_async_lambda_given_to_On_is_awaited_rather_than_async_void()
    {
        var actor = host.System.Spawn(_ => new Behavior().On(async (string text) =>
        {
            await Task.Yield();
            throw new InvalidOperationException(text);
        }));

        var error = await actor.RequestAsync("late failure").FailsWith(SystemError.RuntimeError);

        Assert.Equal("late failure", error.Cause.Message);
    }

    [Fact]
    public async Task A_lambda_that_only_returns_a_request_is_awaited()
    {
        var other = host.Puppet();
        var actor = host.System.Spawn(_ => new Behavior().On((string _) => other.RequestAsync(new Unknown())));

        await actor.RequestAsync("go").FailsWith(SystemError.RuntimeError);
    }

    [Fact]
    public async Task A_message_can_name_an_interface_of_its_actor()
    {
        var cat = host.System.Spawn<Cat>();

        Assert.Equal("cat", await cat.RequestAsync(new Name()).Soon());
        Assert.Equal("cat", await cat.As<INamed>().RequestAsync(new Name()).Soon());
        Assert.Throws<InvalidCastException>(cat.As<Puppet>);
    }

    [Fact]
    public async Task On_for_a_request_that_needs_a_reply_breaks_it_and_says_to_use_Answer()
    {
        var actor = host.System.Spawn(_ => new Behavior().On((Ask _) => { }));

        var error = await actor.RequestAsync(new Ask(0)).FailsWith(SystemError.BrokenPromise);

        Assert.Contains("Use Answer", error.Message);
    }

    [Fact]
    public async Task The_answer_to_a_plain_send_goes_to_the_sending_actor()
    {
        var puppet = host.Puppet();
        host.System.Spawn(_ =>
        {
            ((ActorRef)puppet).Send(new Increment());
            return new Behavior().On((int count) => host.Journal.Add($"got {count}"));
        });

        await host.Journal.Expect("got 1");
    }
}
