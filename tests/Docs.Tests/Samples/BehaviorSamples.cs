namespace Docs.Tests;

public sealed class BehaviorSamples : SampleHost
{
    // <sample:become>
    sealed record Coin : IMessage<Turnstile>;
    sealed record Push : IRequest<Turnstile, bool>;
    sealed record GetTakings : IRequest<Turnstile, int>;

    sealed class Turnstile : Actor
    {
        int takings;

        protected override Behavior Receive() => new Behavior()
            .On((Coin _) =>
            {
                takings++;
                Become(Unlocked(), push: true);
            })
            .Answer((Push _) => false)
            .OrElse(Always());

        Behavior Unlocked() => new Behavior()
            .Answer((Push _) =>
            {
                Unbecome();
                return true;
            })
            .OrElse(Always());

        Behavior Always() => new Behavior().Answer((GetTakings _) => takings);
    }
    // </sample>

    // <sample:stash>
    sealed record Translate(string Word) : IRequest<Translator, string>;
    sealed record Loaded(IReadOnlyDictionary<string, string> Words) : IMessage<Translator>;

    sealed class Translator : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .On((Translate _) => Stash())
            .On((Loaded loaded) =>
            {
                Become(new Behavior().Answer((Translate translate) => loaded.Words[translate.Word]));
                UnstashAll();
            });
    }
    // </sample>

    // <sample:skip>
    sealed record Take : IRequest<Slot, string>;
    sealed record Put(string Item) : IRequest<Slot>;

    sealed class Slot : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .On((Put put) => Become(Full(put.Item), push: true))
            .SkipUnmatched();

        Behavior Full(string item) => new Behavior()
            .Answer((Take _) =>
            {
                Unbecome();
                return item;
            })
            .SkipUnmatched();
    }
    // </sample>

    // <sample:urgent>
    sealed record CancelPrinting : IUrgent;
    // </sample>

    [Fact]
    public async Task Becoming()
    {
        var turnstile = System.Spawn<Turnstile>();

        turnstile.Send(new Coin());

        Assert.Equal(1, await turnstile.RequestAsync(new GetTakings()).Soon());
        Assert.True(await turnstile.RequestAsync(new Push()).Soon());
        Assert.False(await turnstile.RequestAsync(new Push()).Soon());
    }

    [Fact]
    public async Task Patterns()
    {
        var system = System;

        // <sample:patterns>
        ActorRef calculator = system.Spawn(self => new Behavior()
            .On((string _) => self.Reply(Math.PI), when: name => name is "pi")
            .On(((string, double X) call) => self.Reply(Math.Sqrt(call.X)), when: call => call is ("root", >= 0))
            .On((double[] numbers) => self.Reply(numbers.Average()), when: numbers => numbers is [_, ..])
            .On((object _) => self.Reply(double.NaN)));

        double three = await calculator.RequestAsync<double>(("root", 9.0));
        // </sample>

        Assert.Equal(3, three);
        Assert.Equal(double.NaN, await calculator.RequestAsync<double>(Array.Empty<double>()).Soon());
    }

    [Fact]
    public async Task Idling()
    {
        var system = System;

        // <sample:idle>
        ActorRef session = system.Spawn(self => new Behavior()
            .On((string line) => self.Reply(line.Length))
            .OnIdle(TimeSpan.FromMinutes(5), () => self.Stop()));
        // </sample>

        await session.RequestAsync<int>("hello").Soon();
        var exit = session.WaitForExitAsync().Soon();
        while (!exit.IsCompleted)
        {
            Clock.Advance(TimeSpan.FromMinutes(5));
            await Task.Yield();
        }

        Assert.Equal(ExitReason.Normal, (await exit).Code);
    }

    [Fact]
    public async Task Stashing()
    {
        var translator = System.Spawn<Translator>();
        var early = translator.RequestAsync(new Translate("cat")).Soon();

        translator.Send(new Loaded(new Dictionary<string, string> { ["cat"] = "chat" }));

        Assert.Equal("chat", await early);
    }

    [Fact]
    public async Task Skipping()
    {
        var slot = System.Spawn<Slot>();
        Task<string>[] takes = [slot.RequestAsync(new Take()).Soon(), slot.RequestAsync(new Take()).Soon()];

        await Task.WhenAll(slot.RequestAsync(new Put("a")).Soon(), slot.RequestAsync(new Put("b")).Soon());

        Assert.Equal(["a", "b"], await Task.WhenAll(takes));
    }

    [Fact]
    public async Task Urgency()
    {
        await using var printer = System.CreateInbox();

        printer.Self.Send("page");
        printer.Self.Send(new CancelPrinting());

        object first = null;
        await printer.ReceiveAsync(new Behavior().On((object message) => first = message)).Soon();
        Assert.IsType<CancelPrinting>(first);
    }
}
