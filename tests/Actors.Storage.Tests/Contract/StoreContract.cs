using System.Text;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Storage.Tests;

/// <summary>What every <see cref="IActorStore"/> must do. A store joins by deriving from this class.</summary>
public abstract class StoreContract : IAsyncLifetime
{
    static readonly DateTimeOffset Noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);
    static readonly StateId Ann = new("cart", "ann");
    static readonly StateId Bob = new("cart", "bob");

    ServiceProvider services;

    IActorStore Store => services.GetRequiredService<IActorStore>();

    public virtual ValueTask InitializeAsync()
    {
        var actors = new ServiceCollection().AddActors();
        AddStore(actors);
        services = actors.Services.BuildServiceProvider();
        return default;
    }

    public virtual ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return services?.DisposeAsync() ?? default;
    }

    [Fact]
    public async Task An_unknown_actor_has_no_state() => Assert.Null(await ReadAsync(Ann));

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(2_000_000)]
    public async Task State_comes_back_byte_for_byte(int length)
    {
        var bytes = new byte[length + 2];
        new Random(1).NextBytes(bytes);
        StoredState state = new(long.MaxValue, int.MaxValue, bytes.AsMemory(1, length), Noon.AddMilliseconds(1));

        Assert.True(await WriteAsync(Ann, 0, state));

        var read = await ReadAsync(Ann);
        Assert.Equal(state with { Json = read.Json }, read);
        Assert.True(state.Json.Span.SequenceEqual(read.Json.Span));
    }

    [Fact]
    public async Task A_write_is_committed_only_at_the_expected_version()
    {
        Assert.False(await WriteAsync(Ann, 1, State(2)));
        Assert.Null(await ReadAsync(Ann));
        Assert.True(await WriteAsync(Ann, 0, State(1)));
        Assert.False(await WriteAsync(Ann, 0, State(7)));
        Assert.True(await WriteAsync(Ann, 1, State(2) with { StateVersion = 5 }));
        Assert.False(await WriteAsync(Ann, 1, State(8)));

        var read = await ReadAsync(Ann);
        Assert.Equal((2, 5, "2"), (read.Version, read.StateVersion, Encoding.UTF8.GetString(read.Json.Span)));
    }

    [Fact]
    public async Task A_deletion_is_committed_only_at_the_expected_version()
    {
        Assert.True(await WriteAsync(Ann, 0, null));
        Assert.True(await WriteAsync(Ann, 0, State(1)));
        Assert.False(await WriteAsync(Ann, 0, null));
        Assert.False(await WriteAsync(Ann, 2, null));
        Assert.NotNull(await ReadAsync(Ann));
        Assert.True(await WriteAsync(Ann, 1, null));
        Assert.Null(await ReadAsync(Ann));
        Assert.False(await WriteAsync(Ann, 1, null));
        Assert.True(await WriteAsync(Ann, 0, State(9)));
    }

    [Fact]
    public async Task Conflicts_in_a_batch_fail_only_their_own_writes()
    {
        var ids = Enumerable.Range(0, 1024).Select(i => new StateId("cart", $"{1024 - i}")).ToArray();
        var fits = ids.Select((_, i) => i % 3 != 0).ToArray();

        var outcomes = await Store.WriteAsync(
            [.. ids.Select((id, i) => new StateWrite(id, fits[i] ? 0 : 5, State(6)))], default);

        Assert.Equal(fits, outcomes);
        Assert.Equal(fits, (await Task.WhenAll(ids.Select(ReadAsync))).Select(state => state is not null));
    }

    [Fact]
    public async Task Names_and_keys_are_compared_ordinally()
    {
        string[] keys = ["", "a", "A", "a ", "1", "01", "%", "\u00E9", "e\u0301", "\U0001F600"];
        StateId[] ids = [.. keys.Select(key => new StateId("cart", key)), new("Cart", "a"), new("carta", "")];

        foreach (var (i, id) in ids.Index())
        {
            Assert.True(await WriteAsync(id, 0, State(i + 1)));
        }

        Assert.Equal(
            ids.Select((_, i) => i + 1L),
            (await Task.WhenAll(ids.Select(ReadAsync))).Select(state => state.Version));
    }

    [Fact]
    public async Task The_longest_name_and_key_fit_even_if_they_do_not_compress()
    {
        var random = new Random(1);
        const string Letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
        StateId id = new(random.GetString(Letters, 100), random.GetString(Letters, 2560));

        Assert.True(await WriteAsync(id, 0, State(1, Noon)));

        Assert.Equal([new(id, Noon)], await AlarmsAsync(Noon, 10, id.Name));
    }

    [Fact]
    public async Task Due_alarms_of_the_named_types_come_earliest_first_up_to_the_limit()
    {
        StoredAlarm[] due = [new(Bob, DateTimeOffset.MinValue), new(new("lot", ""), Noon.AddHours(-1)), new(Ann, Noon)];
        StoredAlarm[] others =
            [new(new("cart", "late"), Noon.AddMilliseconds(1)), new(new("Cart", "x"), Noon.AddDays(-1))];
        await WriteAsync(new("cart", "none"), 0, State(1));
        foreach (var alarm in others.Concat(due).Reverse())
        {
            await WriteAsync(alarm.Id, 0, State(1, alarm.Time));
        }

        Assert.Equal(due, await AlarmsAsync(Noon, 10, "cart", "lot"));
        Assert.Equal(due[..2], await AlarmsAsync(Noon, 2, "cart", "lot"));
        Assert.Empty(await AlarmsAsync(Noon, 10));
    }

    [Fact]
    public async Task An_alarm_goes_when_it_is_cleared_or_its_state_is_deleted()
    {
        await WriteAsync(Ann, 0, State(1, Noon));
        await WriteAsync(Bob, 0, State(1, Noon));
        Assert.Equal(2, (await AlarmsAsync(DateTimeOffset.MaxValue, 10, "cart")).Count);

        await WriteAsync(Ann, 1, State(2));
        await WriteAsync(Bob, 1, null);

        Assert.Empty(await AlarmsAsync(DateTimeOffset.MaxValue, 10, "cart"));
    }

    [Fact]
    public async Task A_write_that_is_cancelled_beforehand_changes_nothing()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            async () => await Store.WriteAsync([new(Ann, 0, State(1))], new CancellationToken(canceled: true)));

        Assert.True(await WriteAsync(Ann, 0, State(2)));
    }

    protected abstract void AddStore(ActorsBuilder actors);

    static StoredState State(long version, DateTimeOffset? alarm = null) =>
        new(version, 1, Encoding.UTF8.GetBytes($"{version}"), alarm);

    Task<StoredState> ReadAsync(StateId id) => Store.ReadAsync(id, default).Soon();

    async Task<bool> WriteAsync(StateId id, long expected, StoredState state) =>
        Assert.Single(await Store.WriteAsync([new(id, expected, state)], default).Soon());

    Task<IReadOnlyList<StoredAlarm>> AlarmsAsync(DateTimeOffset until, int limit, params string[] names) =>
        Store.FindAlarmsAsync(names, until, limit, default).Soon();
}
