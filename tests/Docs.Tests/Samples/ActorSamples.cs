namespace Docs.Tests;

public sealed class ActorSamples : SampleHost
{
    // <sample:account>
    enum AccountError { InsufficientFunds }

    sealed record Deposit(decimal Amount) : IMessage<Account>;
    sealed record Withdraw(decimal Amount) : IRequest<Account, decimal>;

    sealed class Account : Actor
    {
        decimal balance;

        protected override Behavior Receive() => new Behavior()
            .On((Deposit deposit) => balance += deposit.Amount)
            .Answer((Withdraw withdraw) => balance -= withdraw.Amount, when: withdraw => withdraw.Amount <= balance)
            .Answer<Withdraw, decimal>(_ => new ActorError(AccountError.InsufficientFunds, $"Only {balance} is left."));
    }
    // </sample>

    // <sample:reminder>
    sealed class Reminder : Actor
    {
        sealed record Tick;

        protected override Behavior Receive() => new Behavior()
            .On((Tick _) => ActorSystem.Groups["desks"].Publish("Stretch!"));

        protected override ValueTask OnStartAsync()
        {
            Self.SendEvery(TimeSpan.FromHours(1), new Tick());
            return default;
        }
    }
    // </sample>

    [Fact]
    public async Task Handles()
    {
        var system = System;

        // <sample:account-use>
        ActorRef<Account> account = system.Spawn<Account>();
        account.Send(new Deposit(100));
        decimal left = await account.RequestAsync(new Withdraw(30));
        Result<decimal> refused = await account.TryRequestAsync(new Withdraw(500));
        // </sample>

        Assert.Equal((70, AccountError.InsufficientFunds), (left, refused.Error.Code));
    }

    [Fact]
    public async Task Timers_and_groups()
    {
        var (system, log) = (System, Journal);

        // <sample:lambda>
        ActorRef desk = system.Spawn(self =>
        {
            self.Join("desks");
            return new Behavior().On((string advice) => log.Add(advice));
        });
        // </sample>

        await desk.RequestAsync("ready").Soon();
        await ((ActorRef)system.Spawn<Reminder>()).RequestAsync("ready").FailsWith(SystemError.UnexpectedMessage);
        Clock.Advance(TimeSpan.FromHours(1));
        await log.Expect("ready", "Stretch!");
    }
}
