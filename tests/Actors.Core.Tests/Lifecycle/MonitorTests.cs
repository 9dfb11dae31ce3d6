namespace Actors.Tests;

public sealed class MonitorTests : IDisposable
{
    readonly TestHost host = new(actors => actors.AddActor<Puppet>().AddKeyedActor<Tenant>());
    readonly ActorRef<Puppet> onlooker;
    readonly ActorRef<Puppet> target;

    public MonitorTests() => (onlooker, target) = (host.System.Spawn<Onlooker>().As<Puppet>(), host.Puppet());

    sealed class Tenant(Journal<string> journal) : Puppet(journal);

    public void Dispose() => host.Dispose();

    [Fact]
    public async Task Each_monitor_gives_one_Down_with_the_actor_and_the_reason()
    {
        await onlooker.Do(self => self.Monitor(target));
        await onlooker.Do(self => self.Monitor(target));

        await target.End(TestError.Refused);

        Assert.Equal(["Puppet down: Refused", "Puppet down: Refused"], await Heard());
    }

    [Fact]
    public async Task An_actor_that_is_already_dead_is_down_at_once_with_its_reason()
    {
        await target.End(TestError.Refused);

        await onlooker.Do(self => self.Monitor(target));

        await host.Journal.Expect("Puppet down: Refused");
    }

    [Fact]
    public async Task Down_comes_after_the_last_words_of_the_actor()
    {
        await onlooker.Do(self => self.Monitor(target));
        await target.Do(self =>
        {
            self.WhenStopping = _ => onlooker.SendAsync(new Note("farewell")).AsTask();
            self.Stop();
        });

        await host.Journal.Expect("farewell", "Puppet down: Normal");
    }

    [Fact]
    public async Task A_restart_is_no_end()
    {
        await onlooker.Do(self => self.Monitor(target));

        await target.Crash();
        await target.CatchUp();
        await target.End();

        Assert.Equal(["Puppet down: UserShutdown"], await Heard());
    }

    [Fact]
    public async Task Disposing_a_monitor_withdraws_even_a_Down_that_is_in_the_mailbox()
    {
        var monitor = await onlooker.Get(self => self.Monitor(target));
        var gate = await onlooker.Hold(then: _ => monitor.Dispose());

        await target.End();
        gate.SetResult();

        Assert.Empty(await Heard());
    }

    [Fact]
    public async Task A_monitor_ends_with_the_instance_that_made_it()
    {
        await onlooker.Do(self => self.Monitor(target));
        await onlooker.Crash();

        await target.End();

        Assert.Empty(await Heard());
        Assert.Empty(host.DeadLetters.Rest());
    }

    [Fact]
    public async Task A_registered_actor_that_the_host_has_yet_to_start_is_not_down()
    {
        var registered = host.Get<ActorRef<Puppet>>();

        await onlooker.Do(self => self.Monitor(registered));
        await registered.Do(self => self.Stop(TestError.Refused));

        await host.Journal.Expect("Puppet down: Refused");
    }

    [Fact]
    public async Task A_key_that_is_not_active_is_down_at_once_and_stays_inactive()
    {
        var tenants = host.Get<KeyedActors<Tenant>>();

        await onlooker.Do(self => self.Monitor(tenants["a"]));

        await host.Journal.Expect($"{tenants["a"]} down: Normal");
        Assert.Equal(0, tenants.ActiveCount);
    }

    async Task<List<string>> Heard()
    {
        await onlooker.CatchUp();
        return host.Journal.Rest();
    }
}
