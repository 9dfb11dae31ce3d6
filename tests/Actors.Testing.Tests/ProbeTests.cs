using Microsoft.Extensions.DependencyInjection;

namespace Actors.Testing.Tests;

public sealed class ProbeTests : KitTest
{
    readonly Probe probe = new();

    [Fact]
    public void A_reply_to_a_plain_message_goes_to_its_sender()
    {
        var (handle, sender) = (probe.Spawn(Test.ActorSystem), Recorder());
        Test.Inject("ping", to: handle, from: sender);

        Test.Run(async () =>
        {
            var received = await probe.ExpectAsync<string>();
            Assert.Equal(("ping", sender, null), (received.Message, received.Sender, received.Key));
            Assert.True(received.Reply("pong"));
        });

        Assert.Equal("pong", Test.Expect<string>(from: handle, to: sender));
    }

    [Fact]
    public void A_request_waits_for_its_one_reply_or_error() => Test.Run(async () =>
    {
        var doubler = probe.Spawn<Doubler>(Test.ActorSystem);
        var first = doubler.TryRequestAsync(new Ask(1));
        var second = doubler.TryRequestAsync(new Ask(2));
        var (one, two) = (await probe.ExpectAsync<Ask>(), await probe.ExpectAsync<Ask>());

        Assert.True(two.Reply(new ActorError(SystemError.MailboxFull)));
        Assert.Equal(SystemError.MailboxFull, (await second).Error.Code);
        Assert.False(first.IsCompleted);
        Assert.Equal((true, false), (one.Reply(9), one.Reply(10)));
        Assert.Equal(9, (await first).Value);
    });

    [Fact]
    public async Task A_mismatch_lists_the_unread_messages_and_loses_none()
    {
        var handle = probe.Spawn(Test.ActorSystem);
        handle.Send(1);
        handle.Send("two");
        Test.DispatchAll();

        var failure = await Assert.ThrowsAsync<ExpectationException>(() => probe.ExpectAsync((int n) => n == 2));

        Assert.EndsWith("Pending:\n  1\n  \"two\"", failure.Message.ReplaceLineEndings("\n"));
        Assert.Equal(2, probe.UnreadCount);
        Assert.False((await probe.ExpectAsync<int>()).Reply("nobody sent it"));
    }

    [Fact]
    public async Task Silence_fails_after_the_timeout() => Assert.Contains(
        "got nothing",
        (await Assert.ThrowsAsync<ExpectationException>(() => probe.ExpectAsync<int>(timeout: TimeSpan.Zero))).Message);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_stands_in_for_a_registered_actor_or_pool_on_real_threads(bool pooled)
    {
        var actors = new ServiceCollection().AddActors();
        _ = pooled ? actors.AddPool<Doubler>(new() { Routing = PoolRouting.Broadcast }) : actors.AddActor<Doubler>();
        probe.StandInFor<Doubler>(actors.Services);
        await using var services = actors.Services.BuildServiceProvider();

        var expecting = probe.ExpectAsync<Ask>();
        var asking = services.GetRequiredService<ActorRef<Doubler>>().RequestAsync(new Ask(1));
        (await expecting).Reply(-1);

        Assert.Equal(-1, await asking);
        Assert.Equal(0, probe.UnreadCount);
    }

    [Fact]
    public void It_cannot_stand_in_for_a_type_that_is_not_registered() => Assert.StartsWith(
        "Doubler is not registered",
        Assert.Throws<InvalidOperationException>(() => probe.StandInFor<Doubler>(new ServiceCollection())).Message);
}
