using Actors.Extensibility;

namespace Actors.Tests;

public sealed class GroupTests : IDisposable
{
    readonly TestHost host = new(options: options => (options.GroupBacklogLimit, options.MailboxLimit) = (3, 1));

    ActorGroup Room => host.System.Groups["room"];

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task A_publication_reaches_every_member_once_and_nobody_else()
    {
        ActorRef<Puppet>[] puppets = [await Member(), await Member(), host.Puppet()];
        await puppets[0].Do(self => self.Join("room"));

        Room.Publish(new Note("hello"));

        await Task.WhenAll(puppets.Select(puppet => puppet.CatchUp()));
        Assert.Equal(["hello", "hello"], host.Journal.Rest());
    }

    [Fact]
    public async Task Membership_outlasts_a_restart_and_ends_with_a_stop()
    {
        var member = await Member();

        await member.Crash();
        Room.Publish(new Note("still here"));
        await host.Journal.Expect("still here");
        member.Stop();
        await member.WaitForExitAsync().Soon();
        Room.Publish(new Note("nobody"));

        Assert.Equal((0, 0), (Room.Count, host.System.DeadLetters.Count));
    }

    [Fact]
    public async Task Leaving_drops_the_publications_that_are_still_waiting()
    {
        var member = await Member();
        var gate = await member.Hold(then: self => self.Leave("room"));

        Room.Publish(new Note("missed"));
        gate.SetResult();

        await member.CatchUp();
        Assert.Empty(host.Journal.Rest());
    }

    [Fact]
    public async Task A_stuck_member_gathers_only_so_many_and_the_rest_are_dead_letters()
    {
        var gate = await (await Member()).Hold();

        Enumerable.Range(1, 4).ToList().ForEach(n => Room.Publish(new Note($"{n}")));
        gate.SetResult();

        await host.Journal.Expect("1", "2", "3");
        Assert.Equal(new Note("4"), (await host.DeadLetters.Next()).Message);
    }

    [Fact]
    public async Task What_members_derive_from_a_publication_is_made_once()
    {
        var made = 0;
        var members = Enumerable.Range(0, 50).Select(_ => host.System.Spawn(self => new Behavior()
            .On((string _) => self.Join("room"))
            .On((Note note) => host.Journal.Add(
                ActorSeams.OncePerPublication(note, 0, (_, _) => $"{Interlocked.Increment(ref made)}")))));
        await Task.WhenAll(members.Select(member => member.RequestAsync("join").Soon()));

        Room.Publish(new Note("x"));

        Assert.All(await host.Journal.Next(50), derived => Assert.Equal("1", derived));
    }

    async Task<ActorRef<Puppet>> Member()
    {
        var puppet = host.Puppet();
        await puppet.Do(self => self.Join("room"));
        return puppet;
    }
}
