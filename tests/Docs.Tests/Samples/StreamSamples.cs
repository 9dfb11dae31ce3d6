using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;

namespace Docs.Tests;

public sealed class StreamSamples : SampleHost
{
    // <sample:stream-source>
    sealed record Countdown(int From) : IStreamRequest<Launcher, int>;

    sealed class Launcher : Actor
    {
        protected override Behavior Receive() => new Behavior().Stream((Countdown request) => Count(request.From));

        async IAsyncEnumerable<int> Count(int from, [EnumeratorCancellation] CancellationToken token = default)
        {
            for (var left = from; left > 0; left--)
            {
                yield return left;
                await Task.Delay(TimeSpan.FromSeconds(1), ActorSystem.Time, token);
            }
        }
    }
    // </sample>

    sealed record Report(int Degrees) : IMessage<Thermometer>;

    sealed record Watch : IStreamRequest<Thermometer, int>;

    // <sample:stream-feed>
    sealed class Thermometer : Actor
    {
        readonly Feed<int> changes = new();
        int degrees;

        protected override Behavior Receive() => new Behavior()
            .On((Report report) => changes.Push(degrees = report.Degrees))
            .Stream((Watch _) => changes.StartWith(degrees));
    }
    // </sample>

    sealed record WatchAlarms : IStreamRequest<Guard, string>;

    // <sample:stream-chain>
    sealed class Guard(ActorRef<Thermometer> thermometer) : Actor
    {
        protected override Behavior Receive() => new Behavior()
            .Stream((WatchAlarms _) => thermometer.StreamAsync(new Watch())
                .Where(degrees => degrees > 90)
                .Select(degrees => $"{degrees} degrees"));
    }

    sealed class Logbook(ActorRef<Guard> guard, Journal<string> journal) : Actor
    {
        protected override ValueTask OnStartAsync()
        {
            Consume(guard.StreamAsync(new WatchAlarms()), journal.Add, onEnd: error => Stop(error));
            return default;
        }

        protected override Behavior Receive() => new();
    }
    // </sample>

    [Fact]
    public async Task Reading()
    {
        var clock = new PauseClock();
        Services.AddSingleton<TimeProvider>(clock);
        var (launcher, journal) = (System.Spawn<Launcher>(), Journal);
        var reading = ReadAsync();

        foreach (var _ in Enumerable.Range(0, 3))
        {
            await clock.SitOut();
        }

        await reading.Soon();
        Assert.Equal(["3", "2", "1"], journal.Rest());

        async Task ReadAsync()
        {
            // <sample:stream-read>
            await foreach (var left in launcher.StreamAsync(new Countdown(3)))
            {
                journal.Add($"{left}");
            }
            // </sample>
        }
    }

    [Fact]
    public async Task Chaining()
    {
        var thermometer = System.Spawn<Thermometer>();
        thermometer.Send(new Report(95));
        var logbook = System.Spawn<Logbook>(System.Spawn<Guard>(thermometer));
        await Journal.Expect("95 degrees");

        thermometer.Send(new Report(20));
        thermometer.Send(new Report(99));
        await Journal.Expect("99 degrees");
        thermometer.Stop();

        Assert.Equal(SystemError.StreamAborted, (await logbook.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task Operating()
    {
        var (kitchen, cellar, system) = (System.Spawn<Thermometer>(), System.Spawn<Thermometer>(), System);
        kitchen.Send(new Report(20));
        cellar.Send(new Report(10));

        // <sample:operators>
        var averages = kitchen.StreamAsync(new Watch())
            .MergeWith(cellar.StreamAsync(new Watch()))
            .Batch(2, TimeSpan.FromSeconds(1), system.Time)
            .Select(batch => batch.Average());
        // </sample>

        Assert.Equal(15, await averages.FirstAsync().Soon());
    }
}
