namespace Actors.Tests;

public sealed class StreamRequestTests : Rig
{
    static readonly Items Three = new(AsyncEnumerable.Range(0, 3));

    ActorRef Stasher()
    {
        var ready = false;
        return Test.ActorSystem.Spawn(self => new Behavior()
            .Stream((Items items) => items.Make(self), when: _ => ready)
            .Stream<Items, int>(_ =>
            {
                self.Stash();
                return null;
            })
            .On((string _) =>
            {
                ready = true;
                self.UnstashAll();
            }));
    }

    [Fact]
    public void A_stashed_request_streams_once_it_is_replayed()
    {
        var source = Stasher();
        var reader = Read(source.StreamAsync(Three)).Take();
        Assert.False(reader.HasEnded);

        source.Send("ready");
        Test.DispatchAll();

        Assert.Equal([0, 1, 2], reader.Items);
        Assert.True(reader.HasCompleted);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_request_that_is_cancelled_or_times_out_while_it_waits_never_runs(bool cancel)
    {
        var (source, runs) = (Stasher(), 0);
        var reader = Read(source.StreamAsync(new Items(_ => AsyncEnumerable.Repeat(++runs, 1)))).Take();

        if (cancel)
        {
            reader.Cancel();
            Assert.IsType<OperationCanceledException>(reader.Error);
        }
        else
        {
            Test.Advance(Second * 31);
            Assert.Equal(SystemError.RequestTimeout, reader.Code);
        }

        source.Send("ready");
        Test.DispatchAll();
        Assert.Equal(0, runs);
    }

    [Fact]
    public void A_forwarded_request_streams_from_the_next_actor_and_outlives_the_first()
    {
        var worker = Spawn();
        var front = Test.ActorSystem.Spawn(self => new Behavior().On((Items _) => self.Forward(worker)));
        var reader = Read(front.StreamAsync(new Items(Faucet))).Take();

        front.Stop();
        Pour(1);
        Close();

        Assert.Equal([1], reader.Items);
        Assert.True(reader.HasCompleted);
    }

    [Fact]
    public void A_pools_worker_streams()
    {
        var pool = Test.ActorSystem.SpawnPool<Streamer>(new() { Size = 2 });

        Assert.Equal([0, 1, 2], Read(pool.StreamAsync(Three)).Take().Items);
    }

    [Fact]
    public void A_request_that_nobody_can_take_fails_at_once()
    {
        var (dead, deaf) = (Spawn(), Test.ActorSystem.Spawn(_ => new Behavior()));
        dead.Stop();

        Assert.Equal(SystemError.ReceiverDown, Read(dead.StreamAsync(Three)).Take().Code);
        Assert.Equal(SystemError.UnexpectedMessage, Read(deaf.StreamAsync(Three)).Take().Code);
    }

    [Fact]
    public void The_wrong_kind_of_handler_or_call_is_told_the_right_one()
    {
        var plain = Test.ActorSystem.Spawn(_ => new Behavior().On((Items _) => { }));
        ActorRef source = Spawn();

        Assert.Contains("Handle it with Stream", Read(plain.StreamAsync(Three)).Take().Error.Message);
        Assert.Contains(
            "Use StreamAsync",
            Assert.Throws<ActorException>(() => Test.Run(async () => await source.RequestAsync(Three))).Message);
    }

    [Fact]
    public void A_handler_that_awaits_its_own_actors_stream_is_a_cycle()
    {
        var (actor, error) = (Spawn(), default(ActorException));

        actor.Send(new Act(async _ =>
            error = await Assert.ThrowsAsync<ActorException>(async () => await actor.StreamAsync(Three).CountAsync())));
        Test.DispatchAll();

        Assert.Equal(SystemError.RequestCycle, error.Error.Code);
    }
}
