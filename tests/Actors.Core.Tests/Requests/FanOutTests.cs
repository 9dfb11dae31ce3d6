namespace Actors.Tests;

public sealed class FanOutTests : IDisposable
{
    readonly TestHost host = new();

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task All_replies_come_in_the_order_of_the_targets()
    {
        var (slow, gate) = await Slow();
        var quick = host.Answerer("quick");

        var replies = new[] { slow, quick }.RequestAllAsync(new Query());
        await quick.Ask();
        gate.SetResult();

        Assert.Equal(["slow", "quick"], await replies.Soon());
    }

    [Fact]
    public async Task The_first_error_ends_a_request_for_all_and_withdraws_the_rest()
    {
        var (slow, gate) = await Slow();

        await new[] { slow, Refuser() }.RequestAllAsync(new Query("withdrawn")).FailsWith(TestError.Refused);

        await AssertNeverRan(slow, gate);
    }

    [Fact]
    public async Task The_first_success_ends_a_request_for_any_and_withdraws_the_rest()
    {
        var (slow, gate) = await Slow();

        var reply = await new[] { Refuser(), slow, host.Answerer("quick") }.RequestAnyAsync(new Query("!")).Soon();

        Assert.Equal("quick!", reply);
        await AssertNeverRan(slow, gate);
    }

    [Fact]
    public async Task When_none_succeeds_the_error_holds_each_failure_in_order()
    {
        var (slow, _) = await Slow();
        var dead = host.Answerer("dead");
        dead.Stop();
        await dead.WaitForExitAsync().Soon();
        var any = new[] { slow, dead }.RequestAnyAsync(new Query(), TimeSpan.FromSeconds(1));

        host.Clock.Advance(TimeSpan.FromSeconds(1));

        var causes = Assert.IsType<AggregateException>((await any.FailsWith(SystemError.AllRequestsFailed)).Cause);
        Assert.Equal(
            [SystemError.RequestTimeout, SystemError.ReceiverDown],
            causes.InnerExceptions.Select(cause => (SystemError)((ActorException)cause).Error.Code));
    }

    [Fact]
    public async Task Without_targets_all_is_empty_and_any_fails()
    {
        ActorRef[] nobody = [];

        Assert.Empty(await nobody.RequestAllAsync(new Query()).Soon());
        await nobody.RequestAnyAsync(new Query()).FailsWith(SystemError.AllRequestsFailed);
    }

    [Fact]
    public async Task Cancelling_withdraws_every_request()
    {
        var (slow, gate) = await Slow();
        using var cancellation = new CancellationTokenSource();
        var all = new[] { slow, slow }.RequestAllAsync(new Query("withdrawn"), null, cancellation.Token);

        cancellation.Cancel();

        var thrown = await Assert.ThrowsAnyAsync<OperationCanceledException>(all.Soon);
        Assert.Equal(cancellation.Token, thrown.CancellationToken);
        await AssertNeverRan(slow, gate);
    }

    [Fact]
    public async Task An_actor_that_is_among_its_own_targets_meets_a_cycle()
    {
        ActorRef<Puppet>[] both = [host.Puppet(), host.Puppet()];

        await both[0].Do(async _ =>
        {
            Assert.Equal(1, await both.RequestAnyAsync(new Increment()));
            await both.RequestAllAsync(new Increment()).FailsWith(SystemError.RequestCycle);
        });
    }

    [Fact]
    public async Task Withdrawals_that_race_with_replies_never_reach_a_later_request()
    {
        ActorRef[] targets = [host.Answerer(""), host.Answerer(""), host.Answerer("")];

        await Parallel.ForAsync(0, 3_000, async (round, token) =>
        {
            var query = new Query($"{round}");
            Assert.Equal(query.Text, await targets.RequestAnyAsync(query, null, token));
            Assert.Equal([query.Text, query.Text, query.Text], await targets.RequestAllAsync(query, null, token));
        }).Soon();
    }

    Task<(ActorRef Actor, TaskCompletionSource Gate)> Slow() => host.SpawnHeld(_ => new Behavior()
        .Answer((Query query) =>
        {
            host.Journal.Add(query.Text);
            return "slow";
        }));

    ActorRef Refuser() =>
        host.System.Spawn(_ => new Behavior().Answer<Query, string>(_ => new ActorError(TestError.Refused)));

    async Task AssertNeverRan(ActorRef slow, TaskCompletionSource gate)
    {
        gate.SetResult();
        await slow.Ask("later");
        Assert.Equal(["later"], host.Journal.Rest());
    }
}
