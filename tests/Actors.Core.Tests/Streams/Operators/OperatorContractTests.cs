namespace Actors.Tests;

/// <summary>What holds for every operator. Each is set up here to pass a lone item on within a second.</summary>
public sealed class OperatorContractTests : Rig
{
    static readonly Dictionary<string, Func<IAsyncEnumerable<int>, TimeProvider, IAsyncEnumerable<int>>> All = new()
    {
        ["Accumulate"] = (source, _) => source.Accumulate(0, (_, item) => item),
        ["Batch"] = (source, time) => source.Batch(5, Second, time).SelectMany(batch => batch),
        ["FlatMap inner"] = (source, _) => AsyncEnumerable.Range(0, 1).FlatMap(_ => source),
        ["FlatMap outer"] = (source, _) => source.FlatMap(item => AsyncEnumerable.Repeat(item, 1)),
        ["HeadAndTail"] = (source, _) => source.Prepend(0).HeadAndTail().SelectMany(pair => pair.Tail),
        ["HeadAndTail merged"] = (source, _) => source.Prepend(0).HeadAndTail().FlatMap(pair => pair.Tail),
        ["MergeWith"] = (source, _) => AsyncEnumerable.Empty<int>().MergeWith(source),
        ["OnBackpressure"] = (source, _) => source.OnBackpressure(5),
        ["Recover"] = (source, _) => source.Recover(_ => [-1], when: error => error is not IOException),
        ["Sample"] = (source, time) => source.Sample(Second, time),
        ["Share"] = (source, _) => source.Share(),
        ["Tap"] = (source, _) => source.Tap(),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    Reader<int> Through(string name, int take = int.MaxValue, IAsyncEnumerable<int>? source = null)
    {
        var reader = Read(All[name](source ?? Faucet, Time)).Take(take);
        Pour(1);
        Test.Advance(Second);
        Assert.Equal([1], reader.Items);
        return reader;
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_last_item_and_completion_pass(string name)
    {
        var reader = Through(name);

        Faucet.Pour(2);
        Close();

        Assert.Equal([1, 2], reader.Items);
        Assert.Equal((true, 0), (reader.HasCompleted, Faucet.Open));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_error_passes_behind_the_items(string name)
    {
        var (reader, error) = (Through(name), new IOException());

        Faucet.Pour(2);
        Close(error);

        Assert.Equal([1, 2], reader.Items);
        Assert.Equal((error, 0), (reader.Error, Faucet.Open));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Cancelling_ends_an_idle_source(string name)
    {
        var reader = Through(name);

        reader.Cancel();

        Assert.IsType<OperationCanceledException>(reader.Error, exactMatch: false);
        Assert.Equal([1], reader.Items);
        Assert.Equal(0, Faucet.Open);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Leaving_ends_an_idle_source(string name)
    {
        var reader = Through(name, take: 1);

        reader.Leave();

        Assert.Equal((true, 0), (reader.HasCompleted, Faucet.Open));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_source_that_fails_to_clean_up_is_heard(string name)
    {
        var reader = Through(name, take: 1, Faucet.Tap(onFinally: () => throw new IOException()));

        reader.Leave();

        Assert.IsType<IOException>(reader.Error);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_consuming_actors_end_reaches_another_actors_stream(string name)
    {
        var reader = Through(name, source: Spawn().StreamAsync(new Items(Faucet)));

        reader.Actor.Stop();
        Test.DispatchAll();

        Assert.Equal([1], reader.Items);
        Assert.Equal((SystemError.StreamAborted, 0), (reader.Code, Faucet.Open));
    }

    [Theory]
    [InlineData("Batch", 5)]
    [InlineData("FlatMap inner", 258)]
    [InlineData("FlatMap outer", 265)]
    [InlineData("MergeWith", 258)]
    [InlineData("Share", 1)]
    public void A_stalled_consumer_stalls_the_source(string name, int most)
    {
        Faucet.Pour(Range(10_000));

        Read(All[name](Faucet, Time)).Take(1);

        Assert.InRange(Faucet.Given, 1, most);
    }

    [Fact]
    public void Bad_arguments_are_refused_at_the_call_and_by_name()
    {
        Assert.Throws<ArgumentOutOfRangeException>("count", () => Faucet.Batch(0, Second, Time));
        Assert.Throws<ArgumentOutOfRangeException>("maxDelay", () => Faucet.Batch(1, TimeSpan.Zero, Time));
        Assert.Throws<ArgumentOutOfRangeException>("period", () => Faucet.Sample(TimeSpan.MaxValue, Time));
        Assert.Throws<ArgumentNullException>("time", () => Flow.Interval(Second, null));
        Assert.Throws<ArgumentOutOfRangeException>("maxConcurrency", () => Faucet.FlatMap(_ => Faucet, 0));
        Assert.Throws<ArgumentNullException>("others", () => Faucet.MergeWith(Faucet, null));
        Assert.Throws<ArgumentOutOfRangeException>("capacity", () => Faucet.OnBackpressure(0));
        Assert.Throws<ArgumentOutOfRangeException>("overflow", () => Faucet.OnBackpressure(1, (StreamOverflow)9));
        Assert.Throws<ArgumentOutOfRangeException>("subscribers", () => Faucet.Share(0));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => Faucet.PrefixAndTail(0));
    }
}
