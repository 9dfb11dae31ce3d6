using System.Text;
using System.Threading.Channels;
using Actors.Web.Tests.WebSockets;

namespace Actors.Web.Tests.Tcp;

/// <summary>What the actors of one test do, and what they have done. By default they echo lines.</summary>
sealed class Script
{
    readonly Channel<(ActorRef, TcpSocket)> actors = Channel.CreateUnbounded<(ActorRef, TcpSocket)>();
    readonly Channel<ActorError> endings = Channel.CreateUnbounded<ActorError>();

    public static TcpFraming Lines { get; } = TcpFraming.Delimited("\n"u8);

    public Func<TcpSocket, Task> OnStart { get; set; } = _ => Task.CompletedTask;

    public Func<TcpSocket, byte[], Task> OnMessage { get; set; } = (socket, data) =>
    {
        socket.Send(data, Lines);
        return Task.CompletedTask;
    };

    public Task<(ActorRef Actor, TcpSocket Socket)> NextActorAsync() => actors.Reader.ReadAsync().AsTask().Soon();

    public Task<ActorError> NextEndingAsync() => endings.Reader.ReadAsync().AsTask().Soon();

    public static string Text(ReadOnlyMemory<byte> data) => Encoding.UTF8.GetString(data.Span);

    public sealed class Player(Script script) : TcpActor
    {
        protected override async ValueTask OnStartAsync()
        {
            script.actors.Writer.TryWrite((Self, Socket));
            await script.OnStart(Socket);
        }

        protected override ValueTask OnStopAsync(ActorError reason) => script.endings.Writer.WriteAsync(reason);

        protected override Behavior Receive() => new Behavior()
            .On((TcpMessage message) => script.OnMessage(Socket, message.Data.ToArray()))
            .On((Action act) => act())
            .On((TaskCompletionSource signal) => { signal.TrySetResult(); });
    }
}
