using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Actors.Storage;
using Actors.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests.Durability;

public sealed partial class FormatTests
{
    static readonly StateId Id = new("wallet", "ann");
    readonly InMemoryActorStore store = new();

    [Theory, InlineData(2, "{oops"), InlineData(2, "[]"), InlineData(1, "{}"), InlineData(3, "{}")]
    public async Task Unreadable_or_newer_state_fails_requests_and_is_never_overwritten(int version, string json)
    {
        await SeedAsync(version, json);
        using var test = Start(_ => { });
        await PayAsync(test).FailsWith(SystemError.StateUnreadable);
        await PayAsync(test).FailsWith(SystemError.StateUnreadable);
        Assert.Equal(1, store.WriteCount);
    }

    [Fact]
    public async Task Earlier_state_is_found_by_its_stable_name_and_upgraded()
    {
        await SeedAsync(1, "5");
        using var test = Start(_ => { });
        Assert.Equal(6, await PayAsync(test).Soon());
        Assert.Equal((2, """{"Amount":6,"Currency":"EUR"}"""), await StoredAsync());
    }

    [Fact]
    public async Task State_goes_through_a_source_generated_context_alone()
    {
        await SeedAsync(2, """{"Amount":1,"Currency":"USD"}""");
        using var test = Start(actors =>
        {
            // <sample:durable-json>
            actors.ConfigureJson(json => json.TypeInfoResolver = StateJson.Default);
            // </sample>
        });
        Assert.Equal(2, await PayAsync(test).Soon());
        Assert.Equal((2, """{"Amount":2,"Currency":"USD"}"""), await StoredAsync());
    }

    [Fact]
    public async Task State_that_no_resolver_knows_fails_the_request()
    {
        using var test = Start(actors => actors.ConfigureJson(json => json.TypeInfoResolverChain.Clear()));
        await PayAsync(test).FailsWith(SystemError.RuntimeError);
        Assert.Equal(0, store.WriteCount);
    }

    static Task<long> PayAsync(TestSystem test)
    {
        var reply = test.Services.GetRequiredService<KeyedActors<Wallet>>()["ann"].RequestAsync(new Pay(1)).AsTask();
        test.DispatchAll();
        return reply;
    }

    TestSystem Start(Action<ActorsBuilder> configure) => new(actors =>
    {
        actors.AddKeyedActor<Wallet>().Services.AddSingleton<IActorStore>(store);
        configure(actors);
    });

    async Task SeedAsync(int version, string json) =>
        await store.WriteAsync([new(Id, 0, new(1, version, Encoding.UTF8.GetBytes(json), null))], default);

    async Task<(int, string)> StoredAsync()
    {
        var state = await store.ReadAsync(Id, default);
        return (state.StateVersion, Encoding.UTF8.GetString(state.Json.Span));
    }

    sealed record Pay(long Amount) : IRequest<Wallet, long>;

    // <sample:durable-upgrade>
    sealed record Money(long Amount, string Currency);

    [DurableState("wallet", Version = 2)]
    sealed class Wallet : DurableActor<Money>
    {
        protected override Money InitialState => new(0, "EUR");

        // Version 1 stored a bare number.
        protected override Money Upgrade(JsonElement stored, int version) => new(stored.GetInt64(), "EUR");

        protected override Behavior Receive() => new Behavior()
            .Answer((Pay pay) => (State = State with { Amount = State.Amount + pay.Amount }).Amount);
    }
    // </sample>

    [JsonSerializable(typeof(Money))]
    sealed partial class StateJson : JsonSerializerContext;
}
