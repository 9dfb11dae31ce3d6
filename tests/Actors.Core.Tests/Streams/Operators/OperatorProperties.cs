using System.Threading.Channels;
using CsCheck;

namespace Actors.Tests;

/// <summary>Each operator against a plain model, on an actor, with the order of the steps chosen by a seed.</summary>
public sealed class OperatorProperties
{
    static readonly Gen<int[]> Numbers = Gen.Int[0, 99].Array[0, 40];

    /// <summary>The milliseconds that pass before each item.</summary>
    static readonly Gen<int[]> Gaps = Gen.Int[0, 12].Array[0, 30];

    static void Check<T>(Gen<T> cases, Action<Rig, T> property)
    {
        // CsCheck's own seed fixes only the first case.
        var random = new PCG(1, 2024);
        for (var seed = 0; seed < 60; seed++)
        {
            using var rig = new Rig(seed);
            var input = cases.Generate(random, null, out _);
            if (Record.Exception(() => property(rig, input)) is { } failure)
            {
                throw new InvalidOperationException($"Case {seed}: {CsCheck.Check.Print(input)}", failure);
            }

            Assert.Empty(rig.Failures);
        }
    }

    /// <summary>Pours 0, 1, 2 and so on after their gaps, and returns each one's time.</summary>
    static List<int> Drip(Rig rig, int[] gaps)
    {
        List<int> times = [];
        foreach (var gap in gaps)
        {
            rig.Test.Advance(Rig.Instant * gap);
            rig.Pour(times.Count);
            times.Add(times.LastOrDefault() + gap);
        }

        rig.Close();
        return times;
    }

    [Fact]
    public void Accumulate_gives_the_aggregate_of_each_prefix() => Check(Numbers, (rig, items) => Assert.Equal(
        items.Select((_, index) => "s" + string.Concat(items[..(index + 1)])),
        rig.Read(rig.Faucet.Pour(items).Close().Accumulate("s", (text, item) => text + item)).Take().Items));

    [Fact]
    public void Tap_reports_what_passes_and_one_end() => Check(Gen.Select(Numbers, Gen.Bool), (rig, input) =>
    {
        var (items, fails) = input;
        List<object> seen = [];
        var tapped = rig.Faucet.Pour(items).Close(fails ? new IOException() : null).Tap(
            item => seen.Add(item), () => seen.Add("complete"), _ => seen.Add("error"), () => seen.Add("finally"));

        Assert.Equal(items, rig.Read(tapped).Take().Items);
        Assert.Equal([.. items, fails ? "error" : "complete", "finally"], seen);
    });

    [Fact]
    public void Recover_appends_only_after_an_error() => Check(Gen.Select(Numbers, Numbers, Gen.Bool), (rig, input) =>
    {
        var (items, fallback, fails) = input;

        var reader = rig.Read(rig.Faucet.Pour(items).Close(fails ? new IOException() : null).Recover(_ => fallback));

        Assert.Equal(fails ? [.. items, .. fallback] : items, reader.Take().Items);
        Assert.True(reader.HasCompleted);
    });

    [Fact]
    public void Batch_cuts_at_the_count_or_the_delay() => Check(Gen.Select(Gaps, Gen.Int[1, 5]), (rig, input) =>
    {
        var (gaps, count) = input;
        var reader = rig.Read(rig.Faucet.Batch(count, Rig.Instant * 10, rig.Time)).Take();

        var times = Drip(rig, gaps);

        List<int[]> expected = [];
        for (var first = 0; first < times.Count; first += expected[^1].Length)
        {
            expected.Add([.. Rig.Range(times.Count).Skip(first).Take(count).Where(i => times[i] < times[first] + 10)]);
        }

        Assert.Equal(expected, reader.Items);
    });

    [Fact]
    public void Sample_gives_the_last_item_of_each_period() => Check(Gaps, (rig, gaps) =>
    {
        var reader = rig.Read(rig.Faucet.Sample(Rig.Instant * 5, rig.Time)).Take();

        var times = Drip(rig, gaps);

        Assert.Equal(Rig.Range(times.Count).GroupBy(i => times[i] / 5).Select(period => period.Last()), reader.Items);
    });

    [Fact]
    public void Interval_counts_the_periods() => Check(Gaps, (rig, gaps) =>
    {
        var reader = rig.Read(Flow.Interval(Rig.Instant * 7, rig.Time)).Take();

        Drip(rig, gaps);
        reader.Cancel();

        Assert.Equal(Rig.Range(gaps.Sum() / 7).Select(tick => (long)tick), reader.Items);
        Assert.IsType<OperationCanceledException>(reader.Error, exactMatch: false);
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_buffer_keeps_what_its_policy_says(bool ofObservable) =>
        Check(Gen.Select(Numbers, Gen.Int[1, 30], Gen.Enum<StreamOverflow>()), (rig, input) =>
        {
            var (items, capacity, overflow) = input;
            var subject = new Subject();
            var reader = rig.Read(ofObservable
                ? subject.ToFlow(capacity, overflow)
                : rig.Faucet.OnBackpressure(capacity, overflow)).Take(1);
            foreach (var item in items.Prepend(-1))
            {
                subject.Observer?.OnNext(item);
                rig.Pour(item);
            }

            var fails = overflow == StreamOverflow.Fail && items.Length > capacity;
            Assert.Equal(fails, subject.Observer is null && rig.Faucet.Open == 0);
            subject.Observer?.OnCompleted();
            rig.Close();

            var kept = overflow == StreamOverflow.DropOldest ? items.TakeLast(capacity) : items.Take(capacity);
            Assert.Equal([-1, .. kept], reader.Take().Items);
            Assert.True(fails ? reader.Code is SystemError.StreamOverflow : reader.HasCompleted);
        });

    [Fact]
    public void FlatMap_keeps_each_order_and_uses_just_its_concurrency() =>
        Check(Gen.Select(Numbers.Array[0, 8], Gen.Int[1, 5]), (rig, input) =>
        {
            var (parts, most) = input;
            var (open, peak) = (0, 0);
            var merged = parts.Index().ToAsyncEnumerable().FlatMap(
                part =>
                {
                    peak = Math.Max(peak, ++open);
                    return rig.Spawn().StreamAsync(new Items(part.Item.ToAsyncEnumerable()), new() { Credit = 3 })
                        .Tap(onFinally: () => open--).Select(item => (part.Index, item));
                },
                most);

            var reader = rig.Read(merged).Take();

            Assert.Equal(parts, parts.Select((_, i) =>
                reader.Items.Where(x => x.Index == i).Select(x => x.item).ToArray()));
            Assert.Equal((true, 0, Math.Min(most, parts.Length)), (reader.HasCompleted, open, peak));
        });

    [Fact]
    public void MergeWith_gives_items_as_they_come() => Check(Gen.Int[0, 2].Array[0, 30], (rig, turns) =>
    {
        Faucet[] faucets = [new(), new(), new()];
        var reader = rig.Read(faucets[0].MergeWith(faucets[1], faucets[2])).Take();

        foreach (var (item, turn) in turns.Index())
        {
            faucets[turn].Pour(item);
            rig.Test.DispatchAll();
        }

        Assert.Equal(Rig.Range(turns.Length), reader.Items);
    });

    [Fact]
    public void PrefixAndTail_splits_at_the_count() => Check(Gen.Select(Numbers, Gen.Int[1, 30]), (rig, input) =>
    {
        var (items, count) = input;

        var reader = rig.Read(rig.Faucet.Pour(items).Close().PrefixAndTail(count)
            .SelectMany(pair => pair.Prefix.Append(-1).ToAsyncEnumerable().Concat(pair.Tail))).Take();

        Assert.Equal(items.Length < count ? [] : [.. items[..count], -1, .. items[count..]], reader.Items);
        Assert.Equal((true, 0), (reader.HasCompleted, rig.Faucet.Open));
    });

    [Fact]
    public void Share_gives_all_the_same_items_and_keeps_to_the_slowest() =>
        Check(Gen.Select(Numbers, Gen.Int[0, 2].Array[0, 60], Gen.Int[1, 4]), (rig, input) =>
        {
            var (items, turns, capacity) = input;
            var shared = rig.Spawn().StreamAsync(new Items(items.ToAsyncEnumerable())).Share(3, capacity);
            var actor = rig.Spawn();
            var readers = Rig.Range(3).Select(_ => rig.Read(shared, actor).Take(1)).ToList();

            foreach (var turn in turns)
            {
                readers[turn].Take(1);
                Assert.InRange(readers.Max(r => r.Items.Count) - readers.Min(r => r.Items.Count), 0, capacity + 1);
            }

            readers.ForEach(reader => reader.Take());
            Assert.All(readers, reader => Assert.Equal(items, reader.Items));
            Assert.All(readers, reader => Assert.True(reader.HasCompleted));
        });

    [Fact]
    public void CopyToAsync_waits_for_room_and_passes_the_end_on() =>
        Check(Gen.Select(Numbers, Gen.Int[1, 30], Gen.Bool), (rig, input) =>
        {
            var (items, capacity, fails) = input;
            var (channel, error) = (Channel.CreateBounded<int>(capacity), fails ? new IOException() : null);
            Task copying = null;

            rig.Do(rig.Spawn(), _ => copying = rig.Faucet.Pour(items).Close(error).CopyToAsync(channel.Writer));
            Assert.Equal(Math.Min(items.Length, capacity + 1), rig.Faucet.Given);
            var reader = rig.Read(ReadAll(channel.Reader)).Take();

            Assert.Equal(items, reader.Items);
            Assert.Equal((true, error, error), (reader.HasEnded, reader.Error, copying.Exception?.InnerException));
        });

    /// <summary>The platform's own goes by way of the thread pool.</summary>
    static async IAsyncEnumerable<int> ReadAll(ChannelReader<int> reader)
    {
        while (await reader.WaitToReadAsync() && reader.TryRead(out var item))
        {
            yield return item;
        }
    }
}
