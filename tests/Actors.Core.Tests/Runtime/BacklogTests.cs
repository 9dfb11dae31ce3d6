using System.Diagnostics;
using System.Runtime.CompilerServices;
using Actors.Storage;
using Actors.Testing;
using Actors.Tests.Durability;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

/// <summary>Plain sends to an actor that is behind share envelopes. These show that only the heap can tell.</summary>
/// <remarks>Alone also because another test's trace listener would give each message its own envelope.</remarks>
[Collection<Alone>]
public sealed class BacklogTests : IDisposable
{
    static readonly string[] Texts = [.. Enumerable.Range(0, 100).Select(number => $"{number}")];

    readonly TestHost host = new();

    sealed record Rush(string Text) : IUrgent;

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_waiting_message_takes_little_more_than_a_reference()
    {
        const int Messages = 100_000;
        var (puppet, message) = (host.Puppet(), new Act(self => Task.FromResult(self.Count++)));
        var gate = await puppet.Hold();

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var i = 0; i < Messages; i++)
        {
            puppet.Send(message);
        }

        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / Messages, 8, 9);
        gate.SetResult();
        Assert.Equal(Messages + 1, await puppet.Increment());
    }

    [Fact]
    public async Task Racing_senders_lose_nothing_and_each_keeps_its_order()
    {
        const int Messages = 200_000;
        var (next, misplaced) = (new int[4], 0);
        var actor = host.System.Spawn(self => new Behavior()
            .On(((int From, int Number) sent) => { misplaced += next[sent.From]++ == sent.Number ? 0 : 1; })
            .On((string _) => { }));

        await Task.WhenAll(next.Select((_, from) => Task.Factory.StartNew(
            () =>
            {
                for (var number = 0; number < Messages; number++)
                {
                    actor.Send((from, number));
                }
            },
            TaskCreationOptions.LongRunning))).Soon();
        await actor.RequestAsync("done").Soon();

        Assert.Equal([Messages, Messages, Messages, Messages], next);
        Assert.Equal(0, misplaced);
    }

    [Fact]
    public async Task A_message_that_races_with_a_stop_is_handled_or_a_dead_letter_and_never_both()
    {
        const int Rounds = 200, Messages = 2_000;
        var handled = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var last = round;
            var actor = host.System.Spawn(self => new Behavior().On((int number) =>
            {
                handled++;
                if (number == last)
                {
                    self.Stop();
                }
            }));
            for (var number = 0; number < Messages; number++)
            {
                actor.Send(number);
            }

            await actor.WaitForExitAsync().Soon();
            var dead = await host.DeadLetters.Next(Messages - last - 1);
            Assert.Equal(Enumerable.Range(last + 1, dead.Length), dead.Select(letter => (int)letter.Message).Order());
        }

        Assert.Equal(Rounds * (Rounds + 1) / 2, handled);
        Assert.Empty(host.DeadLetters.Rest());
    }

    [Fact]
    public async Task Each_message_keeps_its_sender()
    {
        var (actor, gate) = await host.SpawnHeld(self => new Behavior()
            .On((string text) => host.Journal.Add($"{text} from {self.Sender}")));
        var sender = host.Puppet();

        SendTexts(actor);
        await sender.Do(_ => SendTexts(actor));
        SendTexts(actor);
        gate.SetResult();

        await host.Journal.Expect([.. From(null), .. From(sender), .. From(null)]);

        static IEnumerable<string> From(object sender) => Texts.Select(text => $"{text} from {sender}");
    }

    [Fact]
    public async Task An_urgent_message_overtakes_the_backlog_and_what_is_left_of_it()
    {
        var (actor, gate) = await host.SpawnHeld(self => new Behavior()
            .On((Rush rush) => host.Journal.Add(rush.Text))
            .On((string text) =>
            {
                host.Journal.Add(text);
                if (text == "49")
                {
                    self.Self.Send(new Rush("midway"));
                }
            }));

        SendTexts(actor);
        actor.Send(new Rush("first"));
        gate.SetResult();

        await host.Journal.Expect(["first", .. Texts[..50], "midway", .. Texts[50..]]);
    }

    [Fact]
    public async Task Stashed_and_forwarded_messages_stay_themselves()
    {
        var last = host.System.Spawn(_ => new Behavior().On((string text) => host.Journal.Add(text)));
        var (actor, gate) = await host.SpawnHeld(self => new Behavior().On((string text) =>
        {
            self.Stash();
            if (text == "49")
            {
                self.Become(new Behavior().On((string _) => self.Forward(last)));
                self.UnstashAll();
            }
        }));

        SendTexts(actor);
        gate.SetResult();

        await host.Journal.Expect(Texts);
    }

    [Fact]
    public async Task A_restart_costs_only_the_message_that_failed()
    {
        var puppet = host.Puppet();
        var gate = await puppet.Hold();

        foreach (var text in Texts)
        {
            puppet.Send(text == "50" ? new Act(_ => throw new InvalidOperationException()) : new Note(text));
        }

        gate.SetResult();

        await host.Journal.Expect([.. Texts[..50], .. Texts[51..]]);
    }

    [Fact]
    public async Task A_kill_makes_dead_letters_of_the_rest_and_leaves_the_running_handler_its_message()
    {
        var (puppet, reached, resume) = (host.Puppet(), Waiting.Signal(), Waiting.Signal());
        var gate = await puppet.Hold();
        foreach (var text in Texts)
        {
            puppet.Send(text != "50" ? new Note(text) : new Act(async _ =>
            {
                reached.SetResult();
                await resume.Task;
                throw new InvalidOperationException();
            }));
        }

        gate.SetResult();
        await reached.Task.Soon();
        puppet.Stop(ExitReason.Kill);

        Assert.Equal(Texts[51..], (await host.DeadLetters.Next(49)).Select(letter => ((Note)letter.Message).Text));
        resume.SetResult();
        await puppet.WaitForExitAsync().Soon();
        Assert.Contains(nameof(Act), Assert.Single(host.Logs, log => log.Exception is not null).Message);
    }

    [Fact]
    public async Task What_a_durable_actor_adds_to_its_backlog_is_dropped_with_its_state()
    {
        var store = new InMemoryActorStore();
        using var bank = new TestHost(actors =>
            actors.AddKeyedActor<Vault>().Services.AddSingleton<IActorStore>(store));
        var (actor, gate) = await bank.SpawnHeld(_ => new Behavior().On((string text) => bank.Journal.Add(text)));
        store.FailNextWrite();

        await Assert.ThrowsAsync<ActorException>(() => bank.Get<KeyedActors<Vault>>()["a"].RequestAsync(new Do(vault =>
        {
            SendTexts(actor);
            actor.Send(vault.Text = "unwritten");
            return vault.Text;
        })).Soon());
        actor.Send("end");
        gate.SetResult();

        await bank.Journal.Expect([.. Texts, "end"]);
    }

    [Fact]
    public async Task A_traced_message_keeps_its_trace_behind_untraced_ones()
    {
        var (actor, gate) = await host.SpawnHeld(_ => new Behavior()
            .On((string _) => { })
            .On((int _) => host.Journal.Add(Activity.Current?.ParentId)));
        SendTexts(actor);
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Actors",
            Sample = (ref _) => ActivitySamplingResult.AllData,
        };
        ActivitySource.AddActivityListener(listener);
        using var caller = new Activity("caller").Start();

        actor.Send(1);
        gate.SetResult();

        await host.Journal.Expect(caller.Id);
    }

    [Fact]
    public async Task A_handled_message_is_not_kept_alive_by_those_behind_it()
    {
        var (actor, gate) = await host.SpawnHeld(_ => new Behavior()
            .On((string _) => { })
            .On((byte[] _) => { })
            .On((WeakReference earlier) =>
            {
                GC.Collect();
                host.Journal.Add($"{earlier.IsAlive}");
            }));

        SendTexts(actor);
        var watched = SendBytes();
        actor.Send("between");
        actor.Send(watched);
        gate.SetResult();

        await host.Journal.Expect("False");

        [MethodImpl(MethodImplOptions.NoInlining)]
        WeakReference SendBytes()
        {
            var bytes = new byte[1];
            actor.Send(bytes);
            return new(bytes);
        }
    }

    static void SendTexts(ActorRef actor) => Array.ForEach(Texts, actor.Send);
}
