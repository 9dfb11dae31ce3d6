namespace Actors.Tests;

public sealed class CreditTests : Rig
{
    Reader<int> Open(StreamOptions? options = null) => Read(Spawn().StreamAsync(new Items(Faucet), options));

    [Fact]
    public void Items_come_in_order_and_then_the_end()
    {
        Faucet.Pour(Range(1000)).Close();

        var reader = Open().Take();

        Assert.Equal(Range(1000), reader.Items);
        Assert.True(reader.HasCompleted);
        Assert.Equal(0, Faucet.Open);
    }

    [Fact]
    public void Nothing_is_asked_for_until_an_enumeration_and_each_asks_anew()
    {
        var asked = 0;
        var stream = Spawn().StreamAsync(new Items(_ => AsyncEnumerable.Repeat(++asked, 1)));
        Test.DispatchAll();

        Assert.Equal(0, asked);
        Assert.Equal([1], Read(stream).Take().Items);
        Assert.Equal([2], Read(stream).Take().Items);
    }

    [Fact]
    public void A_source_stops_at_its_credit_with_one_item_in_hand_and_goes_on_a_batch_at_a_time()
    {
        Faucet.Pour(Range(100));
        var reader = Open(new() { Credit = 10, MaxBatchSize = 4 });

        reader.Take(4);
        Assert.Equal(10 + 1, Faucet.Given);
        reader.Take(1);
        Assert.Equal(14 + 1, Faucet.Given);
        reader.Take(3);
        Assert.Equal(14 + 1, Faucet.Given);
        reader.Take(1);
        Assert.Equal(18 + 1, Faucet.Given);
    }

    [Fact]
    public void A_lone_item_comes_at_once_by_default()
    {
        var reader = Open().Take();

        Pour(7);

        Assert.Equal([7], reader.Items);
    }

    [Fact]
    public void Each_batch_that_does_not_fill_waits_the_delay_from_its_first_item()
    {
        var reader = Open(new() { MaxBatchSize = 3, MaxDelay = Second }).Take();

        foreach (var round in Range(2))
        {
            reader.Items.Clear();
            Pour(round);
            Test.Advance(Second - Instant);
            Pour(9);
            Assert.Empty(reader.Items);

            Test.Advance(Instant);
            Assert.Equal([round, 9], reader.Items);
            Test.Advance(Second * 5);
        }
    }

    [Theory]
    [InlineData(3, 100)]
    [InlineData(100, 3)]
    public void A_batch_that_is_full_or_has_used_the_credit_does_not_wait(int batch, int credit)
    {
        var reader = Open(new() { MaxBatchSize = batch, Credit = credit, MaxDelay = Second }).Take();

        Pour(1, 2);
        Assert.Empty(reader.Items);
        Pour(3);

        Assert.Equal([1, 2, 3], reader.Items);
    }

    [Fact]
    public void The_end_does_not_wait_for_the_delay()
    {
        var reader = Open(new() { MaxDelay = Second }).Take();

        Pour(1);
        Close();

        Assert.Equal([1], reader.Items);
        Assert.True(reader.HasCompleted);
    }

    [Fact]
    public void An_open_stream_has_no_deadline()
    {
        var reader = Open().Take();

        Test.Advance(TimeSpan.FromMinutes(5));
        Pour(1);

        Assert.Equal([1], reader.Items);
        Assert.False(reader.HasEnded);
    }

    [Fact]
    public void A_stalled_sink_stalls_the_source_through_a_stage()
    {
        var (source, stage, options) = (Spawn(), Spawn(), new StreamOptions { Credit = 4 });
        Faucet.Pour(Range(100)).Close();
        var doubled = new Items(source.StreamAsync(new Items(Faucet), options).Select(item => item * 2));

        var reader = Read(stage.StreamAsync(doubled, options)).Take(1);
        Assert.InRange(Faucet.Given, 5, 10);

        Assert.Equal(Range(100).Select(item => item * 2), reader.Take().Items);
    }

    [Fact]
    public void A_message_is_handled_between_two_items_of_a_source_that_never_waits()
    {
        var source = Spawn();

        Read(source.StreamAsync(new Items(AsyncEnumerable.Range(0, 3).Tap(item =>
        {
            Journal.Add($"item {item}");
            source.Send(new Note($"note {item}"));
        })))).Take();

        Assert.Equal(["item 0", "note 0", "item 1", "note 1", "item 2", "note 2"], Journal.Rest());
    }

    [Fact]
    public void An_interleaved_loop_lets_a_message_in_after_its_batch()
    {
        var sink = Spawn();
        var stream = Spawn().StreamAsync(new Items(AsyncEnumerable.Range(0, 20)), new() { MaxBatchSize = 2 });

        Do(sink, self => self.Interleave(async () =>
        {
            await foreach (var _ in stream)
            {
                Journal.Add("item");
                sink.Send(new Note("note"));
            }
        }));
        Test.DispatchAll();

        Assert.Equal(Range(10).SelectMany(_ => new[] { "item", "item", "note", "note" }), Journal.Rest());
    }

    [Fact]
    public void No_item_is_made_while_a_handler_awaits()
    {
        var (source, gate) = (Spawn(), new TaskCompletionSource());
        var reader = Read(source.StreamAsync(new Items(Faucet))).Take();
        source.Send(new Act(_ => gate.Task));
        Test.DispatchAll();

        Pour(1);
        Assert.Equal(0, Faucet.Given);
        gate.SetResult();
        Test.DispatchAll();

        Assert.Equal([1], reader.Items);
    }

    [Fact]
    public void Options_out_of_range_are_refused_by_name()
    {
        Assert.Throws<ArgumentOutOfRangeException>("Credit", () => new StreamOptions { Credit = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("MaxBatchSize", () => new StreamOptions { MaxBatchSize = 1 << 21 });
        Assert.Throws<ArgumentOutOfRangeException>("MaxDelay", () => new StreamOptions { MaxDelay = -Second });
    }
}
