namespace Actors.Tests;

/// <summary>Guarantee 4: what the network can fill is limited, and nothing vanishes in silence.</summary>
public sealed class MailboxLimitTests : IDisposable
{
    readonly TestHost host = new(options: options => options.MailboxLimit = 2);

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task At_the_limit_requests_fail_and_TrySend_is_false_but_Send_enqueues()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();

        puppet.Send(new Note("uncounted"));
        Assert.True(puppet.TrySend(new Note("first")));
        var second = puppet.Increment();
        Assert.False(puppet.TrySend(new Note("refused")));
        await puppet.Increment().FailsWith(SystemError.MailboxFull);
        puppet.Send(new Note("always"));
        gate.SetResult();

        await host.Journal.Expect("uncounted", "first", "always");
        Assert.Equal(1, await second);
        Assert.Equal(2, await puppet.Increment());
    }

    [Fact]
    public async Task SendAsync_waits_for_room_and_keeps_its_order()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();

        var sends = Enumerable.Range(0, 6).Select(n => puppet.SendAsync(new Note($"{n}")).AsTask()).ToArray();
        Assert.Equal([true, true, false, false, false, false], sends.Select(send => send.IsCompleted));
        gate.SetResult();

        await Task.WhenAll(sends).Soon();
        await host.Journal.Expect("0", "1", "2", "3", "4", "5");
    }

    [Fact]
    public async Task A_cancelled_SendAsync_is_never_delivered()
    {
        var puppet = host.Puppet();
        var gate = await Fill(puppet);
        using var cancel = new CancellationTokenSource();
        var send = puppet.SendAsync(new Note("cancelled"), cancel.Token).Soon();

        cancel.Cancel();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => send);
        gate.SetResult();
        await puppet.SendAsync(new Note("last")).Soon();

        await host.Journal.Expect("a", "b", "last");
    }

    [Fact]
    public async Task A_waiting_SendAsync_fails_when_the_actor_ends()
    {
        var puppet = host.Puppet();
        var gate = await Fill(puppet, then: self => self.Stop());
        var send = puppet.SendAsync(new Note("late")).AsTask();

        gate.SetResult();

        await send.FailsWith(SystemError.ReceiverDown);
    }

    [Fact]
    public async Task Many_waiting_senders_all_get_through()
    {
        var puppet = host.Puppet();

        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(async () =>
        {
            for (var i = 0; i < 1_000; i++)
            {
                await puppet.SendAsync(new Note("x"));
            }
        }))).Soon();

        Assert.All(await host.Journal.Next(8_000), note => Assert.Equal("x", note));
    }

    [Fact]
    public async Task Unhandled_messages_and_those_to_a_dead_actor_are_dead_letters()
    {
        var puppet = host.Puppet();

        puppet.Send(new Unknown());
        puppet.StopAfterQueued();
        puppet.Send(new Note("left over"));
        await puppet.WaitForExitAsync().Soon();
        puppet.Send(new Note("too late"));

        Assert.Equal(
            [
                (new Unknown(), SystemError.UnexpectedMessage),
                (new Note("left over"), SystemError.ReceiverDown),
                (new Note("too late"), SystemError.ReceiverDown),
            ],
            (await host.DeadLetters.Next(3)).Select(letter => (letter.Message, letter.Reason.Code)));
        Assert.False(puppet.TrySend(new Note("refused, so not a dead letter")));
        Assert.Equal(3, host.System.DeadLetters.Count);
    }

    [Fact]
    public async Task Dead_letters_are_all_counted_but_logged_ten_a_second_without_their_payload()
    {
        var puppet = host.Puppet();
        puppet.Stop();
        await puppet.WaitForExitAsync().Soon();

        Enumerable.Range(0, 100).ToList().ForEach(_ => puppet.Send(new Note("secret")));
        Assert.Equal(10, host.Logs.Count);
        host.Clock.Advance(TimeSpan.FromSeconds(1));
        puppet.Send(new Note("secret"));

        Assert.Equal("Dead letter: Note for Puppet (ReceiverDown). 101 so far.", host.Logs[10].Message);
    }

    static async Task<TaskCompletionSource> Fill(ActorRef<Puppet> puppet, Action<Puppet>? then = null)
    {
        var gate = await puppet.Hold(then);
        Assert.True(puppet.TrySend(new Note("a")) && puppet.TrySend(new Note("b")));
        return gate;
    }
}
