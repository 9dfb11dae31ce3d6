namespace Actors.Tests.Remoting;

public sealed class BacklogTests : ClusterTest
{
    const int Size = 1000;

    ActorRef Far => field ??= Spawn(on: B, from: A);

    [Fact]
    public async Task The_queue_to_a_stalled_node_is_bounded_and_what_it_took_arrives()
    {
        var taken = Fill();
        await NodeOf(Far).FailsWith(SystemError.MailboxFull);
        Far.Send(new Jot("refused"));
        Assert.Equal(SystemError.MailboxFull, (await A.DeadLetters.Next()).Reason.Code);
        Assert.Equal("c", await NodeOf(Spawn(on: C, from: A)));

        Cluster["b"].Resume();

        Assert.InRange(taken * Size, MemoryNode.QueueLimit * 0.9, MemoryNode.QueueLimit);
        await Journal.Next(taken);
        await NodeOf(Far);
        Assert.Empty(Journal.Rest());
    }

    [Fact]
    public async Task A_full_queue_neither_reports_a_death_nor_loses_a_stop()
    {
        Fill();

        var exit = Far.WaitForExitAsync();
        Far.Stop(TestError.Refused);
        Cluster["b"].Resume();

        Assert.Equal(TestError.Refused, (await exit.Soon()).Code);
    }

    [Fact]
    public async Task A_periodic_timer_outlasts_a_full_queue()
    {
        using var ticks = Far.SendEvery(TimeSpan.FromSeconds(1), new Jot("tick"));
        var taken = Fill();
        A.Clock.Advance(TimeSpan.FromSeconds(1));
        Cluster["b"].Resume();
        await Journal.Next(taken);

        A.Clock.Advance(TimeSpan.FromSeconds(1));

        await Journal.Expect("tick");
    }

    [Fact]
    public async Task A_periodic_timer_ends_with_its_remote_actor()
    {
        using var ticks = Far.SendEvery(TimeSpan.FromSeconds(1), new Jot("tick"));
        Far.Stop();
        await Far.WaitForExitAsync().Soon();
        await Far.WaitForExitAsync().Soon();

        A.Clock.Advance(TimeSpan.FromSeconds(3));

        await NodeOf(Key(A));
        Assert.Empty(B.DeadLetters.Rest());
    }

    int Fill()
    {
        var (jot, taken) = (new Jot(new('x', Size)), 0);
        Cluster["b"].Stall();
        while (taken < 2 * MemoryNode.QueueLimit / Size && Far.TrySend(jot))
        {
            taken++;
        }

        return taken;
    }
}
