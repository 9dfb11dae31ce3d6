using System.Net.Http.Json;
using System.Security.Claims;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web.Tests.Http;

/// <summary>Runs the samples of docs/http.md and docs/errors.md.</summary>
public sealed class ManualTests
{
    [Fact]
    public async Task The_samples_do_what_the_manual_says()
    {
        await using var app = await TestApp.StartAsync(Configure, Map);

        Assert.Equal("10", await app.Client.PostAsJsonAsync("/accounts/a/deposits", new { amount = 10 }).Is(200));
        Assert.Equal("10", await app.Client.GetAsync("/accounts/a").Is(200));
        await app.Client.PostAsJsonAsync("/accounts/a/deposits", new { amount = -1 }).Is(422);
        Assert.Equal(
            "The balance is 10.",
            await app.Client.PostAsync("/accounts/a/withdrawals/11").IsProblem(409, AccountError.Overdrawn));
        await app.Client.GetAsync("/my/account").IsProblem(400, SystemError.InvalidKey);

        // The listener may arrive after any one ring, so ring until it has heard.
        var listening = app.Client.GetAsync("/bells/a/next");
        while (!listening.IsCompleted)
        {
            await app.Client.PostAsync("/bells/a/ring").Is(204);
        }

        Assert.Equal("ding", await listening.Is(200));
    }

    static void Configure(WebApplicationBuilder builder)
    {
        // <sample:errors-map>
        builder.Services.AddActors().AddKeyedActor<Account>().AddWeb(web => web
            .MapError(AccountError.Overdrawn, StatusCodes.Status409Conflict)
            .UseStrictRequests());
        // </sample>
        builder.Services.AddActors().AddKeyedActor<Bell>();
    }

    static void Map(WebApplication app)
    {
        // <sample:http-routes>
        var accounts = app.MapActor<Account>("/accounts/{key}");
        accounts.MapGet("/", () => new GetBalance());
        accounts.MapPost("/withdrawals/{amount}", (decimal amount) => new Withdraw(amount));
        accounts.MapPost("/deposits", object (Deposit deposit) =>
            deposit.Amount > 0 ? deposit : Results.UnprocessableEntity());
        // </sample>

        // <sample:http-user-key>
        var mine = app.MapActor<Account>("/my", key: http => http.User.FindFirstValue(ClaimTypes.NameIdentifier));
        mine.MapGet("/account", () => new GetBalance());
        // </sample>

        // <sample:http-long-poll>
        var bells = app.MapActor<Bell>("/bells/{key}");
        bells.MapPost("/ring", () => new Ring());
        bells.MapGet("/next", (Responder responder) => new Listen(responder))
            .WithActorTimeout(TimeSpan.FromMinutes(5));
        // </sample>
    }

    sealed record GetBalance : IRequest<Account, decimal>;

    sealed record Deposit(decimal Amount) : IRequest<Account, decimal>;

    sealed record Withdraw(decimal Amount) : IRequest<Account, decimal>;

    // <sample:errors-actor>
    enum AccountError { Overdrawn }

    sealed class Account : Actor
    {
        decimal balance;

        protected override Behavior Receive() => new Behavior()
            .Answer((GetBalance _) => balance)
            .Answer((Deposit deposit) => balance += deposit.Amount)
            .Answer((Withdraw withdraw) => Take(withdraw.Amount));

        Result<decimal> Take(decimal amount) => amount > balance
            ? new ActorError(AccountError.Overdrawn, $"The balance is {balance}.")
            : balance -= amount;
    }
    // </sample>

    // <sample:http-responder>
    sealed record Listen(Responder Responder) : IMessage<Bell>;

    sealed record Ring : IRequest<Bell>;

    sealed class Bell : Actor
    {
        readonly HashSet<Responder> listeners = [];

        protected override Behavior Receive() => new Behavior()
            .On((Listen listen) =>
            {
                listeners.Add(listen.Responder);
                listen.Responder.Abandoned.Register(() => listeners.Remove(listen.Responder));
            })
            .On((Ring _) =>
            {
                foreach (var listener in listeners)
                {
                    listener.Respond(Results.Text("ding"));
                }

                listeners.Clear();
            });
    }
    // </sample>
}
