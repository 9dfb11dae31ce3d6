namespace Actors.Tests;

public sealed class OperatorTests : Rig
{
    [Fact]
    public void The_first_error_in_a_merge_ends_the_idle_others()
    {
        var (idle, error) = (new Faucet(), new IOException());
        var reader = Read(idle.MergeWith(Faucet)).Take();

        Close(error);

        Assert.Equal((error, 0), (reader.Error, idle.Open));
    }

    [Fact]
    public void A_selector_that_throws_or_returns_null_ends_the_open_sequences()
    {
        var two = AsyncEnumerable.Range(0, 2);

        Assert.IsType<IOException>(
            Read(two.FlatMap(item => item == 0 ? Faucet : throw new IOException())).Take().Error);
        Assert.Contains("returned null", Read(two.FlatMap(item => item == 0 ? Faucet : null)).Take().Error.Message);
        Assert.Equal(0, Faucet.Open);
    }

    [Fact]
    public void An_endless_sequence_does_not_starve_the_others_in_a_merge()
    {
        var merged = AsyncEnumerable.InfiniteSequence(0, 1).MergeWith(AsyncEnumerable.Repeat(-1, 1));

        Assert.Equal([-1], Read(merged.Where(item => item < 0).Take(1)).Take().Items);
    }

    [Fact]
    public void A_source_that_never_waits_and_ignores_its_token_can_be_left()
    {
        var reader = Read(AsyncEnumerable.InfiniteSequence(0, 1).OnBackpressure(2, StreamOverflow.DropNewest).Take(3));

        Assert.True(reader.Take().HasCompleted);
        Assert.Equal([0, 1], reader.Items[..2]);
    }

    [Fact]
    public void A_slow_consumer_gets_only_the_latest_sample()
    {
        var reader = Read(Faucet.Sample(Second, Time)).Take(1);

        foreach (var item in Range(4))
        {
            Pour(item);
            Test.Advance(Second);
        }

        Assert.Equal([0, 3], reader.Take().Items);
    }

    [Fact]
    public void Cancellation_is_no_error_to_Tap_or_Recover()
    {
        var reader = Read(Faucet
            .Tap(onError: _ => Journal.Add("error"), onFinally: () => Journal.Add("finally"))
            .Recover(_ => [-1])).Take();

        reader.Cancel();

        Assert.Equal(["finally"], Journal.Rest());
        Assert.Empty(reader.Items);
    }

    [Fact]
    public void A_tail_that_nobody_reads_is_closed_and_says_so_later()
    {
        var (head, tail) = Assert.Single(Read(Faucet.Pour(1, 2).HeadAndTail()).Take().Items);

        Assert.Equal((1, 0), (head, Faucet.Open));
        Assert.Contains("enumerated once", Read(tail).Take().Error.Message);
    }

    [Fact]
    public void A_shared_source_waits_for_its_threshold_and_does_not_count_those_who_left()
    {
        var (shared, actor) = (Faucet.Pour(1).Share(subscribers: 2), Spawn());
        Read(shared, actor).Take().Cancel();
        var first = Read(shared, actor).Take();
        Assert.Equal(0, Faucet.Open);

        var second = Read(shared, actor).Take();

        Assert.Equal(1, Faucet.Open);
        Assert.Equal([1, 1], first.Items.Concat(second.Items));
    }

    [Fact]
    public void A_shared_source_ends_with_its_last_consumer_and_begins_again_for_the_next()
    {
        var (shared, actor) = (Spawn().StreamAsync(new Items(Faucet)).Share(capacity: 1), Spawn());
        var (stalled, lively) = (Read(shared, actor).Take(1), Read(shared, actor).Take());
        Pour(1, 2, 3, 4);
        Assert.Equal([1, 2], lively.Items);

        stalled.Leave();
        Assert.Equal([1, 2, 3, 4], lively.Items);
        lively.Cancel();
        Assert.Equal(0, Faucet.Open);

        var next = Read(shared, actor).Take();
        Pour(5);
        Assert.Equal([5], next.Items);
    }

    [Fact]
    public void A_published_source_waits_for_Connect()
    {
        var published = Faucet.Pour(1).Publish();
        var reader = Read(published).Take();
        Assert.Equal(0, Faucet.Open);

        published.Connect();
        Test.DispatchAll();

        Assert.Equal([1], reader.Items);
    }

    [Fact]
    public void An_observables_error_passes_and_cancelling_unsubscribes()
    {
        var (subject, error) = (new Subject(), new IOException());
        var failing = Read(subject.ToFlow()).Take();
        subject.Observer.OnError(error);
        Test.DispatchAll();
        Assert.Equal((error, null), (failing.Error, subject.Observer));

        var leaving = Read(subject.ToFlow()).Take();
        Assert.NotNull(subject.Observer);
        leaving.Cancel();

        Assert.Null(subject.Observer);
        Assert.IsType<OperationCanceledException>(leaving.Error, exactMatch: false);
    }
}
