using System.Net.Http.Json;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

/// <summary>Runs the samples of docs/http-client.md against a server that answers when the test says.</summary>
public sealed class CallingOutTests : IAsyncLifetime
{
    readonly ResponderChannel calls = new(capacity: 10);
    TestApp bank;
    TestApp app;

    enum RateError
    {
        Unavailable,
    }

    public async ValueTask InitializeAsync()
    {
        bank = await TestApp.StartAsync(
            builder => builder.Services.AddActors().AddWeb(), web => web.MapGet("/{currency}", calls.EnqueueAsync));
        app = await TestApp.StartAsync(builder => Configure(builder, bank.Address), _ => { });
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        await bank.DisposeAsync();
    }

    [Fact]
    public async Task An_awaited_call_holds_the_mailbox_so_a_second_asker_finds_its_result()
    {
        var rates = app.System.Spawn<HoldingRates>();
        var first = rates.RequestAsync(new GetRate("eur"));
        var second = rates.RequestAsync(new GetRate("eur"));
        var call = await NextCallAsync();

        Assert.False(second.IsCompleted);
        call.Respond(Results.Ok(1.1m));

        Assert.Equal((1.1m, 1.1m), (await first, await second));
        Assert.Equal(0, calls.Count);
    }

    [Fact]
    public async Task A_failed_call_can_be_an_error_of_the_application()
    {
        var asking = app.System.Spawn<HoldingRates>().TryRequestAsync(new GetRate("eur"));

        (await NextCallAsync()).Respond(Results.InternalServerError());

        Assert.Equal(RateError.Unavailable, (await asking).Error.Code);
    }

    [Fact]
    public async Task Interleaved_calls_overlap_and_other_messages_are_handled_meanwhile()
    {
        var rates = app.System.Spawn<InterleavedRates>();
        var slow = rates.RequestAsync(new GetRate("eur"));
        var slowCall = await NextCallAsync();
        var quick = rates.RequestAsync(new GetRate("gbp"));

        (await NextCallAsync()).Respond(Results.Ok(1.3m));

        Assert.Equal((1.3m, 1.3m), (await quick, await rates.RequestAsync(new GetRate("gbp"))));
        Assert.False(slow.IsCompleted);
        slowCall.Respond(Results.Ok(1.1m));
        Assert.Equal(1.1m, await slow);
    }

    [Fact]
    public async Task An_interleaved_call_that_fails_fails_only_its_own_request()
    {
        var rates = app.Services.GetRequiredService<ActorRef<InterleavedRates>>();
        var failing = rates.TryRequestAsync(new GetRate("eur"));
        var failingCall = await NextCallAsync();
        var other = rates.RequestAsync(new GetRate("gbp"));

        failingCall.Respond(Results.InternalServerError());

        Assert.Equal(SystemError.RuntimeError, (await failing).Error.Code);
        (await NextCallAsync()).Respond(Results.Ok(1.3m));
        Assert.Equal(1.3m, await other);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Killing_the_actor_cancels_its_call(bool holding)
    {
        var rates = holding ? (ActorRef)app.System.Spawn<HoldingRates>() : app.System.Spawn<InterleavedRates>();
        var asking = rates.TryRequestAsync(new GetRate("eur"));
        var call = await NextCallAsync();

        rates.Stop(ExitReason.Kill);

        await call.WhenAbandoned();
        Assert.False((await asking).IsSuccess);
    }

    static void Configure(WebApplicationBuilder builder, Uri bankAddress)
    {
        // <sample:http-client-services>
        builder.Services.AddHttpClient("bank", client =>
        {
            client.BaseAddress = bankAddress;
            client.Timeout = TimeSpan.FromSeconds(20);
            client.MaxResponseContentBufferSize = 64 * 1024;
        }).AddAsKeyed();
        // </sample>
        builder.Services.AddActors().AddActor<InterleavedRates>();
    }

    Task<Responder> NextCallAsync() => calls.FirstAsync().AsTask().WaitAsync(TestApp.Deadline);

    // <sample:http-client-holding>
    interface IRates;

    sealed record GetRate(string Currency) : IRequest<IRates, decimal>;

    sealed class HoldingRates([FromKeyedServices("bank")] HttpClient bank) : Actor, IRates
    {
        readonly Dictionary<string, decimal> known = [];

        protected override Behavior Receive() => new Behavior()
            .Answer((GetRate get) => known[get.Currency], when: get => known.ContainsKey(get.Currency))
            .Answer((GetRate get) => FetchAsync(get.Currency));

        async Task<Result<decimal>> FetchAsync(string currency)
        {
            using var response = await bank.GetAsync(Uri.EscapeDataString(currency), StoppingToken);
            return response.IsSuccessStatusCode
                ? known[currency] = await response.Content.ReadFromJsonAsync<decimal>(StoppingToken)
                : new ActorError(RateError.Unavailable, "The bank gave no rate.");
        }
    }
    // </sample>

    // <sample:http-client-interleaved>
    sealed class InterleavedRates([FromKeyedServices("bank")] HttpClient bank) : Actor, IRates
    {
        readonly Dictionary<string, decimal> known = [];

        protected override Behavior Receive() => new Behavior()
            .Answer((GetRate get) => known[get.Currency], when: get => known.ContainsKey(get.Currency))
            .Answer((GetRate get, Promise<decimal> promise) => Interleave(async () =>
            {
                var rate = await bank.GetFromJsonAsync<decimal>(Uri.EscapeDataString(get.Currency), StoppingToken);
                promise.Deliver(known[get.Currency] = rate);
            }));
    }
    // </sample>
}
