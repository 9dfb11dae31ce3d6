using Proto;

namespace Benchmarks;

internal sealed class ProtoRuntime : Runtime<PID>
{
    static readonly Props CounterProps = Props.FromProducer(() => new ProtoCounter());
    static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    readonly IRootContext root = new ActorSystem().Root;

    public override Task<long> PingPongAsync(int messages)
    {
        var (players, ball) = (new PID[2], new Ball(messages));
        players[0] = root.Spawn(Props.FromProducer(() => new Player(players, 1)));
        players[1] = root.Spawn(Props.FromProducer(() => new Player(players, 0)));
        root.Send(players[0], ball);
        return ball.Done.Task;
    }

    protected override PID Spawn() => root.Spawn(CounterProps);

    protected override void Increment(PID counter) => root.Send(counter, Benchmarks.Increment.One);

    protected override ValueTask<long> NextAsync(PID counter) =>
        new(root.RequestAsync<long>(counter, Next.One, Timeout));

    sealed class ProtoCounter : IActor
    {
        long total;

        public Task ReceiveAsync(IContext context)
        {
            switch (context.Message)
            {
                case Benchmarks.Increment:
                    total++;
                    break;
                case Next:
                    context.Respond(++total);
                    break;
            }

            return Task.CompletedTask;
        }
    }

    sealed class Player(PID[] players, int other) : IActor
    {
        public Task ReceiveAsync(IContext context)
        {
            if (context.Message is Ball ball && ball.Hit())
            {
                context.Send(players[other], ball);
            }

            return Task.CompletedTask;
        }
    }
}
