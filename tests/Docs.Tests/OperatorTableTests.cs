using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Threading.Channels;

namespace Docs.Tests;

/// <summary>Runs each row of the operators' table on an actor, over a source that checks its turn.</summary>
public sealed partial class OperatorTableTests : SampleHost
{
    static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    static readonly Dictionary<string, Type[]> Homes = new()
    {
        [".NET"] = [typeof(AsyncEnumerable), typeof(ChannelReader<>)],
        ["Ix"] = [typeof(AsyncEnumerableEx)],
        ["here"] = [typeof(Flow), typeof(SharedSource<>), typeof(Actor), typeof(ActorRef)],
        ["C#"] = [],
    };

    static readonly Dictionary<string, Match> Rows = Row()
        .Matches(File.ReadAllText(Path.Combine(ManualTests.Root, "docs", "operators.md")))
        .ToDictionary(row => row.Groups["name"].Value.Replace("`", ""));

    Actor self;

    public static TheoryData<string> Names => [.. Rows.Keys];

    static Source Numbers => new([1, 2, 2, 3]);

    static Source Failing => new([1], new IOException("boom"));

    Dictionary<string, Example> Examples => new()
    {
        ["map"] = Of("[2,4,4,6]", () => Numbers.Select(x => x * 2)),
        ["filter"] = Of("[1,3]", () => Numbers.Where(x => x != 2)),
        ["take"] = Of("[1,2]", () => Numbers.Take(2)),
        ["take_while"] = Of("[1,2,2]", () => Numbers.TakeWhile(x => x < 3)),
        ["take_last"] = Of("[2,3]", () => Numbers.TakeLast(2)),
        ["skip"] = Of("[3]", () => Numbers.Skip(3)),
        ["skip_last"] = Of("[1]", () => Numbers.SkipLast(3)),
        ["first"] = Of("1", () => Numbers.FirstAsync()),
        ["last"] = Of("3", () => Numbers.LastAsync()),
        ["element_at"] = Of("2", () => Numbers.ElementAtAsync(1)),
        ["ignore_elements"] = Of("[]", () => Numbers.Where(_ => false)),
        ["distinct"] = Of("[1,2,3]", () => Numbers.Distinct()),
        ["scan"] = Of("[1,3,5,8]", () => Numbers.Accumulate(0, (sum, x) => sum + x)),
        ["reduce"] = Of("12", () => Numbers.AggregateAsync(1, (product, x) => product * x)),
        ["sum"] = Of("8", () => Numbers.SumAsync()),
        ["to_vector"] = Of("[1,2,2,3]", () => Numbers.ToListAsync()),
        ["start_with"] = Of("[0,1,2,2,3]", () => Numbers.Prepend(0)),
        ["concat"] = Of("[1,2,2,3,1,2,2,3]", () => Numbers.Concat(Numbers)),
        ["concat_map"] = Of("[1,1,2,1,2,1,2,2]", () => Numbers.SelectMany(x => Numbers.Take(x))),
        ["merge"] = Of("[1,1,2,2,2,2,3,3]", () => Numbers.MergeWith(Numbers)),
        ["flat_map"] = Of("[1,1,1,1,2,2,2,2]", () => Numbers.FlatMap(x => Numbers.Take(x), maxConcurrency: 2).Order()),
        ["zip_with"] = Of("[3,4,5]", () => Numbers.Zip(Numbers.Skip(1), (x, y) => x + y)),
        ["buffer by count"] = Of("[[1,2,2],[3]]", () => Numbers.Chunk(3)),
        ["buffer by count or time"] = Of("[[1,2,2],[3]]", () => Numbers.Batch(3, Second, Clock)),
        ["sample"] = Of("2", () => Numbers.Tap(x => Clock.Advance(Second * x / 4)).Sample(Second, Clock).FirstAsync()),
        ["do_on_next"] = Of("[1,2,2,3]", () => Seen(see => Numbers.Tap(onItem: x => see(x)))),
        ["do_on_complete"] = Of("[0]", () => Seen(see => Numbers.Tap(onComplete: () => see(0)))),
        ["do_on_error"] = Of("[4]", () =>
            Seen(see => Failing.Tap(onError: e => see(e.Message.Length)).Recover(_ => []))),
        ["do_finally"] = Of("[0]", () => Seen(see => Numbers.Tap(onFinally: () => see(0)).Take(1))),
        ["on_error_complete"] = Of("[1]", () => Failing.Recover(_ => [])),
        ["on_error_return"] = Of("[1,4]", () => Failing.Recover(error => [error.Message.Length])),
        ["on_error_return_item"] = Of("[1,0]", () => Failing.Recover(_ => [0])),
        ["on_backpressure_buffer, fail"] = Of("[1,2,0]", () => Burst.OnBackpressure(2).Recover(_ => [0])),
        ["on_backpressure_buffer, drop oldest"] = Of("[3,4]", () => Burst.OnBackpressure(2, StreamOverflow.DropOldest)),
        ["on_backpressure_buffer, drop newest"] = Of("[1,2]", () => Burst.OnBackpressure(2, StreamOverflow.DropNewest)),
        ["prefix_and_tail"] = Of("[6,9]", () =>
            Numbers.PrefixAndTail(2).SelectMany(p => p.Tail.Select(x => x * p.Prefix.Sum()))),
        ["head_and_tail"] = Of("[3,3,4]", () => Numbers.HeadAndTail().SelectMany(p => p.Tail.Select(x => x + p.Head))),
        ["publish"] = Of("8", () =>
        {
            var published = Numbers.Publish();
            var sum = published.SumAsync();
            published.Connect();
            return sum;
        }),
        ["share"] = Of("[1,1,2,2,2,2,3,3]", () =>
            Numbers.Share(subscribers: 2) is var s ? s.MergeWith(s).Order() : null),
        ["observe_on"] = Of("[1,2,2,3]", async () =>
        {
            var other = System.Spawn(_ => new Behavior().Stream((Ask _) => Numbers));
            var (seen, done) = (new List<int>(), Waiting.Signal());
            self.Consume(other.StreamAsync(new Ask()), seen.Add, _ => done.SetResult());
            await done.Task;
            return seen;
        }),
        ["compose"] = Of("[2,6]", () => DoubledOdds(Numbers)),
        ["transform"] = Of("[1,1,0,1]", () => Differences(Numbers)),
        ["interval"] = Of("0", () =>
        {
            var first = Flow.Interval(Second, Clock).FirstAsync();
            Clock.Advance(Second);
            return first;
        }),
        ["to a Channel<T>"] = Of("4", async () =>
        {
            var channel = Channel.CreateBounded<int>(4);
            await Numbers.CopyToAsync(channel.Writer);
            return channel.Reader.Count;
        }),
        ["from a Channel<T>"] = Of("[1,2,2,3]", () =>
        {
            var channel = Channel.CreateBounded<int>(1);
            _ = Numbers.CopyToAsync(channel.Writer);
            return channel.Reader.ReadAllAsync();
        }),
        ["to an IObservable<T>"] = Of("[1,2,3,4]", () => Burst.ToObservable().ToFlow()),
        ["from an IObservable<T>"] = Of("[3,4]", () => Burst.ToObservable().ToFlow(2, StreamOverflow.DropOldest)),
    };

    static IAsyncEnumerable<int> Burst => AsyncEnumerable.Range(1, 4);

    [Theory]
    [MemberData(nameof(Names))]
    public async Task The_row_works_and_lives_where_it_says(string name)
    {
        var (example, row) = (Examples[name], Rows[name]);
        var home = Homes[row.Groups["home"].Value];
        var methods = Call().Matches(row.Groups["use"].Value).Select(call => call.Groups[1].Value).ToList();

        Assert.Equal(example.Expected, JsonSerializer.Serialize(await OnAnActor(example.Run)));
        Assert.Equal(home is [], methods is []);
        Assert.All(methods, method => Assert.Contains($".{method}(", example.Code));
        Assert.All(methods, method => Assert.Contains(method, NamesIn(home)));
    }

    [Fact]
    public void Every_example_has_its_row() => Assert.Equal(Examples.Keys, Rows.Keys);

    [Fact]
    public void No_operator_shares_its_name_with_one_of_either_library() =>
        Assert.Empty(NamesIn(typeof(Flow)).Intersect(NamesIn(typeof(AsyncEnumerable), typeof(AsyncEnumerableEx))));

    [Theory]
    [InlineData("Scan")]
    [InlineData("Do")]
    [InlineData("Finally")]
    [InlineData("Catch")]
    [InlineData("IgnoreElements")]
    [InlineData("Merge")]
    public async Task Ix_leaves_the_turn(string name)
    {
        var error = await Record.ExceptionAsync(() => OnAnActor(async () => await (name switch
        {
            "Scan" => Numbers.Scan(0, (sum, x) => Source.CheckTurn() ? sum + x : 0),
            "Do" => Numbers.Do(_ => Source.CheckTurn()),
            "Finally" => Numbers.Finally(() => Source.CheckTurn()),
            "Catch" => Failing.Catch((IOException _) => Numbers),
            "IgnoreElements" => Numbers.IgnoreElements(),
            _ => AsyncEnumerableEx.Merge(Numbers, Numbers),
        }).CountAsync()));

        Assert.Contains(Source.OffTheTurn, error?.Message);
    }

    static Example Of<T>(
        string expected, Func<IAsyncEnumerable<T>> run, [CallerArgumentExpression(nameof(run))] string code = "") =>
        new(expected, async () => await run().ToListAsync(), code);

    static Example Of<T>(
        string expected, Func<ValueTask<T>> run, [CallerArgumentExpression(nameof(run))] string code = "") =>
        new(expected, async () => await run(), code);

    static IEnumerable<string> NamesIn(params Type[] types) => types
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance))
        .Where(method => method.DeclaringType != typeof(object))
        .Select(method => method.Name);

    static async ValueTask<List<int>> Seen(Func<Action<int>, IAsyncEnumerable<int>> watch)
    {
        List<int> seen = [];
        await watch(seen.Add).CountAsync();
        return seen;
    }

    static IAsyncEnumerable<int> DoubledOdds(IAsyncEnumerable<int> source) =>
        source.Where(int.IsOddInteger).Select(x => x * 2);

    static async IAsyncEnumerable<int> Differences(IAsyncEnumerable<int> source)
    {
        var last = 0;
        await foreach (var item in source)
        {
            yield return item - last;
            last = item;
        }
    }

    [GeneratedRegex(@"^\| (?<name>[^|]+) \| (?<use>[^|]+) \| (?<home>\.NET|Ix|here|C#) \|$", RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex(@"(\w+)\(")]
    private static partial Regex Call();

    async Task<object> OnAnActor(Func<Task<object>> run)
    {
        var started = new TaskCompletionSource<Task<object>>(TaskCreationOptions.RunContinuationsAsynchronously);
        System.Spawn(actor =>
        {
            self = actor;
            actor.Interleave(() =>
            {
                started.SetResult(run());
                return Task.CompletedTask;
            });
            return new Behavior();
        });
        return await started.Task.Unwrap().Soon();
    }

    sealed record Ask : IStreamRequest<Actor, int>;

    sealed record Example(string Expected, Func<Task<object>> Run, string Code);

    /// <summary>Each move completes later and as a task, as one that waits for another actor does.</summary>
    sealed class Source(int[] items, Exception? error = null) : IAsyncEnumerable<int>, IAsyncEnumerator<int>
    {
        public const string OffTheTurn = "This is not the actor's turn.";

        int taken;

        public int Current => items[taken - 1];

        public static bool CheckTurn() =>
            SynchronizationContext.Current is null ? throw new InvalidOperationException(OffTheTurn) : true;

        public IAsyncEnumerator<int> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
            new Source(items, error);

        public async ValueTask<bool> MoveNextAsync()
        {
            CheckTurn();
            await Task.Yield();
            return taken++ < items.Length || (error is null ? false : throw error);
        }

        public ValueTask DisposeAsync() => default;
    }
}
