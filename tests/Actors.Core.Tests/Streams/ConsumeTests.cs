namespace Actors.Tests;

public sealed class ConsumeTests : Rig
{
    readonly ActorRef<Puppet> sink;

    public ConsumeTests() => sink = Spawn();

    IDisposable Start(IAsyncEnumerable<int> source)
    {
        IDisposable consumption = null;
        Do(sink, self =>
        {
            consumption = self.Consume(
                source, item => Journal.Add($"{item}"), error => Journal.Add($"end {error?.Code}"));
            Journal.Add("asked");
        });
        Test.DispatchAll();
        return consumption;
    }

    [Theory]
    [InlineData(0, "asked,end ")]
    [InlineData(2, "asked,0,1,end ")]
    public void The_items_and_the_end_come_after_the_handler_that_asked(int count, string expected)
    {
        Start(AsyncEnumerable.Range(0, count));

        Assert.Equal(expected, string.Join(',', Journal.Rest()));
    }

    [Fact]
    public void Messages_are_handled_between_items()
    {
        Do(sink, self => self.Consume(AsyncEnumerable.Range(0, 3), item =>
        {
            Journal.Add($"item {item}");
            sink.Send(new Note($"note {item}"));
        }));
        Test.DispatchAll();

        Assert.Equal(["item 0", "note 0", "item 1", "note 1", "item 2", "note 2"], Journal.Rest());
    }

    [Fact]
    public void The_next_item_waits_for_an_async_handler_and_messages_do_not()
    {
        var gate = new TaskCompletionSource();
        Do(sink, self => self.Consume(Faucet, _ => gate.Task));

        Pour(1, 2);
        Do(sink, _ => Assert.Equal(1, Faucet.Given));
        gate.SetResult();
        Test.DispatchAll();

        Assert.Equal(2, Faucet.Given);
    }

    [Fact]
    public void An_error_goes_to_the_end_handler_or_else_fails_the_actor()
    {
        Faucet.Close(new ActorException(TestError.Refused));

        Start(Faucet);
        Assert.Equal(["asked", "end Refused"], Journal.Rest());
        Assert.Empty(Failures);

        Do(sink, self => self.Consume(Faucet, _ => { }));
        Test.DispatchAll();
        Assert.IsType<ActorException>(Assert.Single(Failures));
    }

    [Fact]
    public void An_item_handler_that_throws_fails_the_actor_and_leaves_the_source()
    {
        Do(sink, self => self.Consume(Faucet, _ => throw new IOException(), _ => Journal.Add("end")));

        Pour(1, 2);

        Assert.IsType<IOException>(Assert.Single(Failures));
        Assert.Equal((0, 1), (Faucet.Open, Faucet.Given));
        Assert.Empty(Journal.Rest());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Disposing_or_stopping_leaves_an_idle_stream_in_silence(bool dispose)
    {
        var consumption = Start(Spawn().StreamAsync(new Items(Faucet)));
        Assert.Equal(1, Faucet.Open);

        Do(sink, self => (dispose ? consumption.Dispose : (Action)(() => self.Stop()))());
        Test.DispatchAll();

        Assert.Equal(0, Faucet.Open);
        Assert.Equal(["asked"], Journal.Rest());
        Assert.Empty(Failures);
    }

    [Fact]
    public void An_actor_that_stops_on_an_item_gets_no_other()
    {
        Do(sink, self => self.Consume(AsyncEnumerable.Range(0, 10), item =>
        {
            Journal.Add($"{item}");
            self.Stop();
        }));
        Test.DispatchAll();

        Assert.Equal(["0"], Journal.Rest());
    }
}
