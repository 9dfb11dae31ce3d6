namespace Docs.Tests;

public sealed class BlockingSamples : SampleHost
{
    // <sample:detached>
    sealed record CountLines(TextReader Source) : IRequest<LineCounter, int>;

    [Detached]
    sealed class LineCounter : Actor
    {
        protected override Behavior Receive() => new Behavior().Answer((CountLines count) =>
        {
            var lines = 0;
            while (count.Source.ReadLine() is not null) // Blocks this actor's own thread.
            {
                StoppingToken.ThrowIfCancellationRequested();
                lines++;
            }

            return lines;
        });
    }
    // </sample>

    [Fact]
    public async Task An_inbox()
    {
        var system = System;
        var squarer = system.Spawn(self => new Behavior().On((int number) => self.Reply(number * number)));

        // <sample:inbox>
        await using Inbox inbox = system.CreateInbox();
        inbox.Monitor(squarer);
        inbox.Send(squarer, 3);
        inbox.Send(squarer, 4);
        squarer.StopAfterQueued();

        // The two replies came first, and wait for a receive that matches them.
        bool ended = await inbox.TryReceiveAsync(new Behavior().On((Down _) => { }), TimeSpan.FromSeconds(5));

        List<int> squares = [];
        await inbox.ReceiveWhileAsync(() => squares.Count < 2, new Behavior().On<int>(squares.Add));
        // </sample>

        Assert.True(ended);
        Assert.Equal([9, 16], squares);
    }

    [Fact]
    public async Task A_function_actor()
    {
        var system = System;

        // <sample:function-actor>
        ActorRef adder = system.Spawn(async inbox =>
        {
            var (sum, open) = (0, true);
            await inbox.ReceiveWhileAsync(() => open, new Behavior()
                .On((int number) => sum += number)
                .On((string _) => open = false, when: word => word is "close"));

            await inbox.ReceiveAsync(new Behavior().On((string _) => inbox.Reply(sum), when: word => word is "total"));
        });
        // </sample>

        var total = adder.RequestAsync<int>("total").Soon();
        Array.ForEach<object>([1, 2, "close"], adder.Send);

        Assert.Equal(3, await total);
    }

    [Fact]
    public async Task A_detached_actor()
    {
        var counter = System.Spawn<LineCounter>();

        Assert.Equal(2, await counter.RequestAsync(new CountLines(new StringReader("a\nb"))).Soon());
    }
}
