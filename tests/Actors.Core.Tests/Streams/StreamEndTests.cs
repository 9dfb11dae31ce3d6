using Microsoft.Extensions.DependencyInjection;

namespace Actors.Tests;

public sealed class StreamEndTests : Rig
{
    readonly ActorRef<Puppet> source;

    public StreamEndTests() => source = Spawn();

    IAsyncEnumerable<int> Direct => source.StreamAsync(new Items(Faucet));

    IAsyncEnumerable<int> Staged => Spawn().StreamAsync(new Items(Direct));

    [Fact]
    public void An_error_travels_down_a_chain_behind_the_items_and_fails_no_actor()
    {
        Faucet.Pour(1, 2).Close(new ActorException(TestError.Refused));

        var reader = Read(Staged).Take();

        Assert.Equal([1, 2], reader.Items);
        Assert.Equal(TestError.Refused, reader.Code);
        Assert.Empty(Failures);
    }

    [Fact]
    public void Any_other_exception_is_a_runtime_error_and_restarts_the_source()
    {
        var boom = new InvalidOperationException("boom");
        Do(source, self => self.Count = 5);
        var reader = Read(Staged).Take();

        Pour(1);
        Close(boom);

        Assert.Equal([1], reader.Items);
        Assert.Equal(SystemError.RuntimeError, reader.Code);
        Assert.Same(boom, reader.Error.InnerException);
        Assert.Equal([boom], Failures);
        Do(source, self => Assert.Equal(0, self.Count));
    }

    [Fact]
    public void A_handler_that_throws_or_returns_null_fails_the_stream()
    {
        var throwing = new Items(_ => throw new IOException());

        Assert.Equal(SystemError.RuntimeError, Read(source.StreamAsync(throwing)).Take().Code);
        Assert.Contains("is null", Read(source.StreamAsync(new Items(_ => null))).Take().Error.Message);
    }

    [Fact]
    public void Leaving_the_loop_cancels_an_idle_source_through_a_stage()
    {
        Faucet.Pour(1);
        var reader = Read(Staged).Take(1);
        Assert.Equal(1, Faucet.Open);

        reader.Leave();

        Assert.Equal(0, Faucet.Open);
        Assert.Empty(Failures);
    }

    [Fact]
    public void Leaving_the_loop_disposes_a_source_that_waits_for_credit()
    {
        Faucet.Pour(Range(1000));

        Read(Direct).Take(1).Leave();

        Assert.Equal(0, Faucet.Open);
        Assert.InRange(Faucet.Given, 1, 257);
    }

    [Fact]
    public void The_enumerations_token_ends_a_waiting_consumer_and_the_idle_source()
    {
        var reader = Read(Staged).Take();

        reader.Cancel();

        Assert.IsType<OperationCanceledException>(reader.Error);
        Assert.Equal(0, Faucet.Open);
        Assert.Empty(Failures);
    }

    [Fact]
    public void The_requests_token_ends_the_stream_in_the_middle_of_a_batch()
    {
        using var cancellation = new CancellationTokenSource();
        Faucet.Pour(Range(10));
        var reader = Read(source.StreamAsync(new Items(Faucet), null, cancellation.Token)).Take(1);

        cancellation.Cancel();
        reader.Take();

        Assert.Equal([0], reader.Items);
        Assert.Equal(cancellation.Token, Assert.IsType<OperationCanceledException>(reader.Error).CancellationToken);
        Assert.Equal(0, Faucet.Open);
    }

    [Theory]
    [InlineData(ExitReason.UserShutdown)]
    [InlineData(ExitReason.Kill)]
    public void The_sources_end_aborts_the_stream_after_the_items_that_it_sent(ExitReason reason)
    {
        Faucet.Pour(1, 2);
        var reader = Read(Staged).Take(1);

        source.Stop(reason);
        reader.Take();

        Assert.Equal([1, 2], reader.Items);
        Assert.Equal(SystemError.StreamAborted, reader.Code);
        Assert.Contains($"Streamer has ended ({reason})", reader.Error.Message);
        Assert.Equal(0, Faucet.Open);
        Assert.Empty(Failures);
    }

    [Fact]
    public void The_sources_restart_aborts_the_stream()
    {
        var reader = Read(Direct).Take();

        source.Send(new Act(_ => throw new IOException()));
        Test.DispatchAll();

        Assert.Equal(SystemError.StreamAborted, reader.Code);
        Assert.Equal(0, Faucet.Open);
    }

    [Fact]
    public void A_stages_end_aborts_the_stream_below_it_and_cancels_the_one_above()
    {
        var stage = Spawn();
        var reader = Read(stage.StreamAsync(new Items(Direct))).Take();

        stage.Stop();
        Test.DispatchAll();

        Assert.Equal(SystemError.StreamAborted, reader.Code);
        Assert.Equal(0, Faucet.Open);
        Assert.Empty(Failures);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_consumers_end_cancels_the_source_and_its_loop_gets_no_more_items(bool sourceIsDone)
    {
        Faucet.Pour(Range(10));
        _ = sourceIsDone ? Faucet.Close() : Faucet;
        var reader = Read(Direct).Take(1);

        reader.Actor.Stop();
        Test.DispatchAll();
        Assert.Equal(0, Faucet.Open);
        reader.Take();

        Assert.Equal([0], reader.Items);
        Assert.Equal(SystemError.StreamAborted, reader.Code);
    }

    [Fact]
    public void An_open_stream_keeps_a_keyed_source_from_passivation()
    {
        var keyed = Test.Services.GetRequiredService<KeyedActors<Streamer>>()["a"];
        Faucet.Pour(1);
        var reader = Read(keyed.StreamAsync(new Items(Faucet))).Take(1);
        var actors = Test.ActorSystem.ActorCount;

        Test.Advance(Second * 5);
        Assert.Equal(1, Faucet.Open);
        reader.Leave();
        Test.Advance(Second * 5);

        Assert.Equal(actors - 1, Test.ActorSystem.ActorCount);
    }
}
