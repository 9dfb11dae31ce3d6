using System.Collections.Concurrent;

namespace Actors.Tests;

/// <summary>What holds under random stops and restarts. The clock stands still, so no timeout hides a loss.</summary>
public sealed class GuaranteeProperties
{
    [Fact]
    public Task Each_message_is_handled_in_its_senders_order_or_is_a_dead_letter() => Storm.Check(1, async storm =>
    {
        ConcurrentBag<string> sent = [];

        var host = await storm.Run((_, target, thread, number) =>
        {
            sent.Add($"{thread}:{number:00}");
            target.Send(new Note($"{thread}:{number:00}"));
        });

        var handled = host.Journal.Rest();
        var dead = host.DeadLetters.Rest().Select(letter => letter.Message).OfType<Note>().Select(note => note.Text);
        Assert.All(handled.GroupBy(text => text[0]), texts => Assert.Equal(texts.Order(), texts));
        Assert.Equal(sent.Order(), handled.Concat(dead).Order());
    });

    [Fact]
    public async Task Threads_that_share_the_handle_of_a_new_key_all_reach_one_actor()
    {
        const int Threads = 4;
        using var host = new TestHost(actors => actors.AddKeyedActor<Puppet>());
        var handles = Enumerable.Range(0, 5000).Select(key => host.Get<KeyedActors<Puppet>>()[$"{key}"]).ToList();
        using var abreast = new Barrier(Threads);

        await Task.WhenAll(Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(
            () => handles.ForEach(handle =>
            {
                abreast.SignalAndWait();
                handle.Send(new Act(self => Task.FromResult(self.Count++)));
            }),
            TaskCreationOptions.LongRunning))).Soon();

        await Assert.AllAsync(handles, async handle => Assert.Equal(Threads, await handle.Get(self => self.Count)));
    }

    [Fact]
    public Task Each_request_has_one_outcome_and_it_tells_what_happened() => Storm.Check(2, async storm =>
    {
        ConcurrentDictionary<int, Task<Result<int>>> requests = [];
        ConcurrentBag<int> handled = [];

        await storm.Run(
            (_, target, thread, number) =>
            {
                var id = (thread * 100) + number;
                requests[id] = target.TryRequestAsync(new Later((self, promise) => Answer(self, promise, id))).AsTask();
            },
            beforeShutdown: _ => Task.WhenAll(requests.Values));

        Assert.Distinct(handled);
        Assert.All(requests, request =>
        {
            var (id, outcome) = (request.Key, request.Value.GetAwaiter().GetResult());
            object[] possible = !handled.Contains(id) ? [SystemError.ReceiverDown]
                : id % 3 == 0 ? [id]
                : id % 3 == 1 ? [id, SystemError.BrokenPromise]
                : [SystemError.RuntimeError];
            Assert.Contains(outcome.IsSuccess ? outcome.Value : outcome.Error.Code, possible);
        });

        void Answer(Puppet self, Promise<int> promise, int id)
        {
            handled.Add(id);
            _ = (id % 3) switch
            {
                0 => Task.FromResult(promise.Deliver(id)),
                1 => Task.Run(() => promise.Deliver(id)),
                _ => throw new IOException(),
            };
        }
    });

    [Fact]
    public Task Each_monitor_gives_exactly_one_Down() => Storm.Check(3, async storm =>
    {
        var downs = new Journal<int>();
        ConcurrentDictionary<int, Task> monitors = [];

        await storm.Run(
            (host, target, thread, number) => monitors[(thread * 100) + number] = host.System
                .Spawn(self => new Behavior()
                    .On((ActorRef<Puppet> watched) => self.Monitor(watched))
                    .On((Down down) => downs.Add((thread * 100) + number), when: down => down.Actor == target))
                .RequestAsync(target).AsTask(),
            beforeShutdown: async target =>
            {
                await Task.WhenAll(monitors.Values);
                target.StopAfterQueued();
                Assert.Equal(monitors.Keys.Order(), (await downs.Next(monitors.Count)).Order());
            });

        Assert.Empty(downs.Rest());
    });
}
