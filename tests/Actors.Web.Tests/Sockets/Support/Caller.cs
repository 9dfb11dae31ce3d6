using System.Threading.Channels;
using Actors.Web.Tests.WebSockets;

namespace Actors.Web.Tests.Sockets;

/// <summary>An actor that opens an outgoing connection, and records what it hears of it.</summary>
sealed class Caller
{
    readonly Channel<object> heard = Channel.CreateUnbounded<object>();
    Actor self;

    public Caller(ActorSystem system, Func<Actor, IDisposable> connect) => Actor = system.Spawn(actor =>
    {
        (self, Connection) = (actor, connect(actor));
        return new Behavior()
            .On((TaskCompletionSource signal) => { signal.TrySetResult(); })
            .On((Func<Actor, Task> act) => act(self))
            .On((object message) => { heard.Writer.TryWrite(message); });
    });

    public ActorRef Actor { get; }

    public IDisposable Connection { get; private set; }

    public int Unread => heard.Reader.Count;

    public async Task<T> NextAsync<T>() => Assert.IsType<T>(await heard.Reader.ReadAsync().AsTask().Soon());

    /// <summary>Runs code as one of the actor's handlers.</summary>
    public Task RunAsync(Func<Actor, Task> act) => Actor.RequestAsync(act).AsTask().Soon();

    public Task RunAsync(Action<Actor> act) => RunAsync(actor =>
    {
        act(actor);
        return Task.CompletedTask;
    });
}
