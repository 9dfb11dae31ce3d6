using Akka.Actor;

namespace Benchmarks;

internal sealed class AkkaRuntime : Runtime<IActorRef>
{
    static readonly Props CounterProps = Props.Create(() => new AkkaCounter());
    static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    readonly ActorSystem system = ActorSystem.Create("benchmarks", "akka.loglevel = WARNING");

    public override Task<long> PingPongAsync(int messages)
    {
        var (players, ball) = (new IActorRef[2], new Ball(messages));
        players[0] = system.ActorOf(Props.Create(() => new Player(players, 1)));
        players[1] = system.ActorOf(Props.Create(() => new Player(players, 0)));
        players[0].Tell(ball);
        return ball.Done.Task;
    }

    protected override IActorRef Spawn() => system.ActorOf(CounterProps);

    protected override void Increment(IActorRef counter) => counter.Tell(Benchmarks.Increment.One, ActorRefs.NoSender);

    protected override ValueTask<long> NextAsync(IActorRef counter) => new(counter.Ask<long>(Next.One, Timeout));

    // UntypedActor is the faster and smaller of Akka.NET's two base classes.
    sealed class AkkaCounter : UntypedActor
    {
        long total;

        protected override void OnReceive(object message)
        {
            switch (message)
            {
                case Benchmarks.Increment:
                    total++;
                    break;
                case Next:
                    Sender.Tell(++total);
                    break;
            }
        }
    }

    sealed class Player(IActorRef[] players, int other) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            if (message is Ball ball && ball.Hit())
            {
                players[other].Tell(ball);
            }
        }
    }
}
