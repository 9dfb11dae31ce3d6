using Actors;

namespace Benchmarks;

internal sealed class OwnRuntime(ActorSystem system) : Runtime<ActorRef<Counter>>
{
    public override Task<long> PingPongAsync(int messages)
    {
        var (players, ball) = (new ActorRef[2], new Ball(messages));
        (players[0], players[1]) = (system.Spawn<Player>(players, 1), system.Spawn<Player>(players, 0));
        players[0].Send(ball);
        return ball.Done.Task;
    }

    protected override ActorRef<Counter> Spawn() => system.Spawn<Counter>();

    protected override void Increment(ActorRef<Counter> counter) => counter.Send(Benchmarks.Increment.One);

    protected override ValueTask<long> NextAsync(ActorRef<Counter> counter) => counter.RequestAsync(Next.One);

    sealed class Player(ActorRef[] players, int other) : Actor
    {
        protected override Behavior Receive() => new Behavior().On((Ball ball) =>
        {
            if (ball.Hit())
            {
                players[other].Send(ball);
            }
        });
    }
}

internal sealed class Counter : Actor
{
    long total;

    protected override Behavior Receive() => new Behavior()
        .On((Increment _) => total++)
        .Answer((Next _) => ++total);
}
