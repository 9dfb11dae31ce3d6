namespace Docs.Tests;

public sealed class LifetimeSamples : SampleHost
{
    // <sample:monitor>
    sealed record Enter(ActorRef Guest) : IRequest<Lobby>;
    sealed record CountGuests : IRequest<Lobby, int>;

    sealed class Lobby : Actor
    {
        readonly HashSet<ActorRef> guests = [];

        protected override Behavior Receive() => new Behavior()
            .On((Enter enter) =>
            {
                guests.Add(enter.Guest);
                Monitor(enter.Guest);
            })
            .On((Down down) => guests.Remove(down.Actor))
            .Answer((CountGuests _) => guests.Count);
    }
    // </sample>

    [Fact]
    public async Task Stopping()
    {
        var (system, log) = (System, Journal);

        // <sample:stopping>
        var printer = system.Spawn(_ => new Behavior().On((string line) => log.Add(line)));
        printer.OnExit(reason => log.Add($"ended: {reason.Code}"));

        printer.Send("last words");
        printer.StopAfterQueued();

        var reason = await printer.WaitForExitAsync(); // UserShutdown
        await system.WaitForSpawnedAsync(); // Or wait for all of them.
        // </sample>

        Assert.Equal(ExitReason.UserShutdown, reason.Code);
        await log.Expect("last words", "ended: UserShutdown");
    }

    [Fact]
    public async Task Killing()
    {
        var system = System;

        // <sample:kill>
        var sleeper = system.Spawn(self => new Behavior()
            .On((TimeSpan time) => Task.Delay(time, self.StoppingToken)));

        sleeper.Send(TimeSpan.FromDays(1));
        sleeper.Stop(ExitReason.Kill); // Does not take a day.
        // </sample>

        Assert.Equal(ExitReason.Kill, (await sleeper.WaitForExitAsync().Soon()).Code);
    }

    [Fact]
    public async Task Monitors()
    {
        var (lobby, guest) = (System.Spawn<Lobby>(), System.Spawn(_ => new Behavior()));
        await lobby.RequestAsync(new Enter(guest)).Soon();
        Assert.Equal(1, await lobby.RequestAsync(new CountGuests()).Soon());

        guest.Stop();
        await guest.WaitForExitAsync().Soon();

        Assert.Equal(0, await lobby.RequestAsync(new CountGuests()).Soon());
    }

    [Fact]
    public async Task Links()
    {
        var (system, log, connection) = (System, Journal, System.Spawn(_ => new Behavior()));

        // <sample:link>
        var session = system.Spawn(self =>
        {
            self.Link(connection); // Ends with the connection.
            return new Behavior();
        });

        system.Spawn(self =>
        {
            self.TrapsExits = true; // Hears of it instead.
            self.Link(connection);
            return new Behavior().On((Exited exited) => log.Add($"lost: {exited.Reason.Code}"));
        });

        connection.Stop();
        // </sample>

        Assert.Equal(ExitReason.UserShutdown, (await session.WaitForExitAsync().Soon()).Code);
        await log.Expect("lost: UserShutdown");
    }
}
