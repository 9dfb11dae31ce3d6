using System.Collections.Immutable;
using System.Net;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using RestDemo;

namespace Actors.Testing.Tests.Samples;

public sealed class ManualTests
{
    [Fact]
    public void A_sale_is_followed_message_by_message()
    {
        // <sample:testing-expect>
        using var test = new TestSystem(actors => actors.AddActor<Hall>());
        var hall = test.Services.GetRequiredService<ActorRef<Hall>>();
        var clerk = test.ActorSystem.Spawn<Clerk>();
        var customer = new Probe().Spawn(test.ActorSystem);

        test.Inject(new Buy(), to: clerk, from: customer);

        test.Expect<Buy>(to: clerk);
        test.Disallow<TakeSeat>();
        test.Expect<SeatsLeft>(from: clerk, to: hall);
        test.Expect<TakeSeat>(from: clerk, to: hall);
        test.Expect((bool sold) => sold, to: customer);
        Assert.Equal(0, test.CountMail());
        // </sample>
    }

    [Fact]
    public void A_silent_hall_fails_the_sale()
    {
        // <sample:testing-time>
        using var test = new TestSystem();
        var hall = new Probe();
        var clerk = test.ActorSystem.Spawn<Clerk>(hall.Spawn<Hall>(test.ActorSystem));

        test.Run(async () =>
        {
            var buying = clerk.TryRequestAsync(new Buy(), TimeSpan.FromSeconds(5));
            await hall.ExpectAsync<SeatsLeft>(); // The hall never answers.
            test.Advance(TimeSpan.FromSeconds(5));
            Assert.Equal(SystemError.RequestTimeout, (await buying).Error.Code);
        });
        // </sample>
    }

    [Fact]
    public void Exploring_finds_the_race_between_two_clerks_and_its_seed_replays_it()
    {
        // <sample:testing-explore>
        static async Task OneSeatIsSoldOnce(TestSystem test)
        {
            var hall = test.ActorSystem.Spawn<Hall>();
            ActorRef<Clerk>[] clerks = [test.ActorSystem.Spawn<Clerk>(hall), test.ActorSystem.Spawn<Clerk>(hall)];

            var sold = await clerks.RequestAllAsync(new Buy());

            Assert.True(sold[0] != sold[1], "The seat was not sold exactly once.");
        }

        var found = Assert.Throws<ExpectationException>(() => TestSystem.Explore(OneSeatIsSoldOnce));
        var again = Assert.Throws<ExpectationException>(() => TestSystem.Explore(OneSeatIsSoldOnce, seed: found.Seed));
        Assert.Equal(found.Message, again.Message);
        // </sample>

        // It is a race: other interleavings pass.
        Assert.Contains(
            Enumerable.Range(1, 100),
            seed => Record.Exception(() => TestSystem.Explore(OneSeatIsSoldOnce, seed: seed)) is null);
        Assert.Equal(
            """
            The scenario failed: The seat was not sold exactly once.
            Replay it with seed: 2
            Pending: nothing
            Dispatched, latest last:
              Buy { } to Clerk#1
              Buy { } to Clerk#2
              SeatsLeft { } from Clerk#1 to Hall
              SeatsLeft { } from Clerk#2 to Hall
              TakeSeat { } from Clerk#1 to Hall
              TakeSeat { } from Clerk#2 to Hall
            """,
            found.Message.ReplaceLineEndings("\n"));
    }

    [Fact]
    public async Task Probes_answer_for_a_keyed_actor_behind_a_route_and_a_registered_one_behind_a_controller()
    {
        // <sample:testing-web>
        var (lot, catalog) = (new Probe(), new Probe());
        await using var factory = new WebApplicationFactory<Program>();
        using var client = factory.WithWebHostBuilder(host => host
            .UseSetting("Logging:LogLevel:Default", "Warning")
            .ConfigureTestServices(lot.StandInFor<Lot>)
            .ConfigureTestServices(catalog.StandInFor<Catalog>)).CreateClient();

        var response = client.GetAsync("/lots/vase");
        var asked = await lot.ExpectAsync<GetLot>();
        asked.Reply(new ActorError(AuctionError.Closed));

        Assert.Equal("vase", asked.Key);
        Assert.Equal(HttpStatusCode.Conflict, (await response).StatusCode);
        // </sample>

        var listing = client.GetStringAsync("/catalog");
        (await catalog.ExpectAsync<GetOpenKeys>()).Reply(ImmutableHashSet.Create("urn"));
        (await lot.ExpectAsync<GetLot>()).Reply(new LotState("urn", "Made up", 1, null, 0, default, false));
        Assert.Contains("Made up", await listing);

        var polling = client.GetStringAsync("/lots/urn/result");
        (await lot.ExpectAsync<AwaitResult>()).Message.Responder.Respond(Results.Text("sold"));
        Assert.Equal("sold", await polling);
    }
}
