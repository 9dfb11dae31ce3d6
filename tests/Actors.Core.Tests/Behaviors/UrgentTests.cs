namespace Actors.Tests;

public sealed class UrgentTests : IDisposable
{
    readonly TestHost host = new(options: options => options.MailboxLimit = 2);

    sealed record Alarm(int Number) : IUrgent
    {
        public override string ToString() => $"!{Number}";
    }

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Urgent_messages_overtake_the_waiting_ones_and_keep_their_own_order()
    {
        var (actor, gate) = await host.SpawnHeld(Recording);

        Array.ForEach<object>(["a", new Alarm(1), "b", new Alarm(2)], actor.Send);
        gate.SetResult();

        await host.Journal.Expect("!1", "!2", "a", "b");
    }

    [Fact]
    public async Task A_withdrawn_urgent_request_does_not_upset_the_order_of_the_others()
    {
        var puppet = host.Puppet();
        using var withdrawal = new CancellationTokenSource();

        await puppet.Do(async self =>
        {
            self.Become(Recording(self));
            var withdrawn = self.Self.RequestAsync(new Alarm(0), withdrawal.Token);
            self.Self.Send(new Alarm(1));
            await Task.Yield();
            withdrawal.Cancel();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(withdrawn.AsTask);
            self.Self.Send(new Alarm(2));
        });

        await host.Journal.Expect("!1", "!2");
    }

    [Fact]
    public async Task An_urgent_message_goes_ahead_of_a_replay()
    {
        var actor = host.System.Spawn(self => new Behavior().SkipUnmatched().On(async (int _) =>
        {
            self.Self.Send(new Alarm(1));
            await Task.Yield();
            self.Become(Recording(self));
        }));

        actor.Send("skipped");
        actor.Send(0);

        await host.Journal.Expect("!1", "skipped");
    }

    [Fact]
    public async Task An_urgent_request_counts_toward_the_limit_and_fails_when_its_actor_stops()
    {
        var (actor, gate) = await host.SpawnHeld(Recording);
        Task[] waiting = [actor.Tell(new Alarm(1)), actor.Tell(new Alarm(2))];

        await actor.Tell(new Alarm(3)).FailsWith(SystemError.MailboxFull);
        actor.Stop();
        gate.SetResult();

        await Task.WhenAll(waiting.Select(request => request.FailsWith(SystemError.ReceiverDown)));
        Assert.Empty(host.Journal.Rest());
    }

    [Fact]
    public async Task Racing_a_running_actor_loses_repeats_and_reorders_nothing_within_a_priority()
    {
        var actor = host.System.Spawn(Recording);
        var numbers = Enumerable.Range(0, 2_000).ToList();

        numbers.ForEach(number => Array.ForEach<object>([number, new Alarm(number)], actor.Send));
        await actor.Tell("end");

        var seen = host.Journal.Rest().SkipLast(1).ToLookup(entry => entry[0] == '!');
        Assert.Equal(numbers.Select(number => $"!{number}"), seen[true]);
        Assert.Equal(numbers.Select(number => $"{number}"), seen[false]);
    }

    Behavior Recording(Actor self) => new Behavior().On((object message) => host.Journal.Add($"{message}"));
}
