namespace Actors.Tests;

/// <summary>Guarantee 3: every request ends.</summary>
public sealed class RequestTests : IDisposable
{
    readonly TestHost host = new();

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task An_error_is_a_value_for_TryRequest_and_an_exception_for_Request()
    {
        var puppet = host.Puppet();
        var refuse = new Later((_, promise) => promise.Fail(new(TestError.Refused, "No.")));

        var result = await puppet.TryRequestAsync(refuse).Soon();

        Assert.Equal(("TestError", "TestError.Refused: No."), (result.Error.Category, result.ToString()));
        Assert.Throws<ActorException>(() => result.Value);
        Assert.Equal(result.Error, await puppet.RequestAsync(refuse).FailsWith(TestError.Refused));
    }

    [Fact]
    public async Task A_request_times_out_after_thirty_seconds_and_no_sooner()
    {
        var (reply, promise) = await host.Puppet().Park();

        host.Clock.Advance(TimeSpan.FromMilliseconds(29_999));
        Assert.True(promise.IsPending);
        host.Clock.Advance(TimeSpan.FromMilliseconds(1));

        await reply.FailsWith(SystemError.RequestTimeout);
    }

    [Fact]
    public async Task A_request_can_have_a_shorter_timeout_or_none()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();
        var endless = puppet.RequestAsync(new Increment(), Timeout.InfiniteTimeSpan).Soon();
        var longest = puppet.RequestAsync(new Increment(), TimeSpan.MaxValue).Soon();
        var brief = puppet.RequestAsync(new Increment(), TimeSpan.FromMilliseconds(5)).AsTask();

        host.Clock.Advance(TimeSpan.FromMilliseconds(5));
        await brief.FailsWith(SystemError.RequestTimeout);
        host.Clock.Advance(TimeSpan.FromDays(100));
        gate.SetResult();

        Assert.Equal((1, 2), (await endless, await longest));
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(
            () => puppet.RequestAsync(new Increment(), TimeSpan.Zero).Soon());
    }

    [Fact]
    public async Task A_request_that_timed_out_or_was_cancelled_while_queued_never_runs()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();
        using var cancel = new CancellationTokenSource();
        var (late, withdrawn) = (puppet.Increment(), puppet.TryRequestAsync(new Increment(), cancel.Token).Soon());

        cancel.Cancel();
        var tooLate = puppet.RequestAsync(new Increment(), cancel.Token).Soon();
        host.Clock.Advance(TimeSpan.FromSeconds(30));
        gate.SetResult();

        await late.FailsWith(SystemError.RequestTimeout);
        var cancelled = await Assert.ThrowsAnyAsync<OperationCanceledException>(() => withdrawn);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => tooLate);
        Assert.Equal(cancel.Token, cancelled.CancellationToken);
        Assert.Equal(1, await puppet.Increment());
        Assert.Empty(host.Logs);
    }

    [Fact]
    public async Task Request_to_a_stopped_actor_fails_at_once()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold(then: self => self.Stop());
        var queued = puppet.Increment();

        gate.SetResult();

        await queued.FailsWith(SystemError.ReceiverDown);
        await puppet.Increment().FailsWith(SystemError.ReceiverDown);
    }

    [Fact]
    public async Task An_unhandled_request_fails_at_once_and_names_both_sides()
    {
        var error = await host.Puppet().RequestAsync(new Unknown()).FailsWith(SystemError.UnexpectedMessage);

        Assert.StartsWith("Puppet has no handler that matches Unknown. Add one in Receive", error.Message);
    }

    [Fact]
    public async Task Replies_never_cross_while_timeouts_and_cancellations_race_with_them()
    {
        using var done = new CancellationTokenSource();
        var ticking = Task.Run(async () =>
        {
            for (; !done.IsCancellationRequested; await Task.Yield())
            {
                host.Clock.Advance(TimeSpan.FromMilliseconds(1));
            }
        });
        var echo = host.System.Spawn(_ => new Behavior().Answer((Echo echo) => echo.Number));

        await Task.WhenAll(Enumerable.Range(0, 4).Select(caller => Task.Run(async () =>
        {
            for (var number = caller; number < 60_000; number += 4)
            {
                // A patient request must never inherit the deadline of an earlier, hasty one.
                var patient = number % 3 == 0;
                using var cancel = new CancellationTokenSource();
                var timeout = patient ? Timeout.InfiniteTimeSpan : TimeSpan.FromMilliseconds(1);
                var pending = echo.TryRequestAsync(new Echo(number), timeout, cancel.Token);
                _ = number % 3 == 1 ? cancel.CancelAsync() : null;
                try
                {
                    var result = await pending;
                    Assert.True(result == number || (!patient && result.Error?.Code is SystemError.RequestTimeout));
                }
                catch (OperationCanceledException) when (number % 3 == 1)
                {
                }
            }
        }))).Soon();

        done.Cancel();
        await ticking.Soon();
    }

    [Fact]
    public async Task Awaiting_a_reply_twice_is_an_error_rather_than_another_requests_reply()
    {
#pragma warning disable CA2012 // The misuse is the point.
        var reply = host.Puppet().RequestAsync(new Increment());
#pragma warning restore CA2012
        Assert.Equal(1, await reply);

        await Assert.ThrowsAsync<InvalidOperationException>(async () => await reply);
    }

    sealed record Echo(int Number) : IRequest<Actor, int>;
}
