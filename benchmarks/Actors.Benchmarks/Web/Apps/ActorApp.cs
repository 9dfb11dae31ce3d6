using Actors;
using Actors.Web;

namespace Benchmarks;

internal static class ActorApp
{
    public static WebApplication Build(WebApplicationBuilder builder)
    {
        builder.Services.AddActors().AddKeyedActor<Counter>().AddActor<Slow>().AddWeb();
        var app = builder.Build();
        app.UseRouting();
        app.MapActor<Counter>("/counters/{key}").MapPost("/add", () => new Next());
        app.MapWebSocketActor<Echo>("/socket");
        app.MapPost("/publish", (int count, ActorSystem system) =>
        {
            for (var i = 0; i < count; i++)
            {
                system.Groups["all"].Publish(SocketClient.Payload);
            }
        });
        app.MapActor<Slow>("/slow").MapPost("/", () => new Work());
        app.MapPost("/flood", (ActorSystem system) => Flood(system));
        return app;
    }

    /// <summary>Keeps an actor's mailbox full, and a core busy with it, for as long as the server runs.</summary>
    static void Flood(ActorSystem system)
    {
        var flooded = system.Spawn(_ => new Behavior().On((Increment _) => Thread.SpinWait(100)));
        system.Spawn(async _ =>
        {
            while (true)
            {
                await flooded.SendAsync(Increment.One);
            }
        });
    }

    sealed record Work : IRequest<Slow>;

    sealed class Slow(TimeProvider time) : Actor, IDisposable
    {
        static readonly TimeSpan Period = TimeSpan.FromSeconds(1.0 / StressWorkloads.SlowActorRate);

        // Made on first use, or its ticks would count toward this server's processor time in every other workload.
        PeriodicTimer? pace;

        public void Dispose() => pace?.Dispose();

        protected override Behavior Receive() => new Behavior()
            .On((Work _) => (pace ??= new(Period, time)).WaitForNextTickAsync());
    }

    sealed class Echo : WebSocketActor
    {
        protected override ValueTask OnStartAsync()
        {
            Join("all");
            return default;
        }

        protected override Behavior Receive() => new Behavior()
            .On((TextMessage message) => Socket.SendText(message.Text))
            .On((string news) => Socket.SendText(news));
    }
}
