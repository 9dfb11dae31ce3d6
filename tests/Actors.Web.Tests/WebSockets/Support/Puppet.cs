using System.Net.WebSockets;

namespace Actors.Web.Tests.WebSockets;

enum PuppetError
{
    Banned,
}

/// <summary>Echoes, obeys a few commands, forwards the group "news", and keeps a journal.</summary>
class Puppet : WebSocketActor
{
    public Puppet(Journal journal)
    {
        Journal = journal;
        Interlocked.Increment(ref journal.Constructed);
    }

    protected Journal Journal { get; }

    protected override ValueTask OnStartAsync()
    {
        Interlocked.Increment(ref Journal.Started);
        Join("news");
        Journal.Actors.Writer.TryWrite(Self);
        return ValueTask.CompletedTask;
    }

    protected override ValueTask OnStopAsync(ActorError reason)
    {
        Interlocked.Increment(ref Journal.Stopped);
        Journal.Endings.Writer.TryWrite(new(reason.Code, Socket.CloseStatus, Socket.CloseDescription));
        return ValueTask.CompletedTask;
    }

    protected override Behavior Receive() => new Behavior()
        .On((TextMessage _) => Crash(), when: message => message.Text == "crash")
        .On((TextMessage _) => Stop(), when: message => message.Text == "stop")
        .On((TextMessage _) => Stop(PuppetError.Banned), when: message => message.Text == "ban")
        .On((TextMessage _) => SayGoodbye(), when: message => message.Text == "close")
        .On(async (TextMessage _) => await HoldAsync(), when: message => message.Text == "hold")
        .On((TextMessage message) => Socket.SendText(message.Text))
        .On((BinaryMessage message) => Socket.SendBinary(message.Data))
        .On((string text) => Socket.SendText(text))
        .On((byte[] bytes) => Socket.SendBinary(bytes))
        .On((Action<ActorSocket, ActorRef> act) => act(Socket, Self))
        .On((TaskCompletionSource signal) => { signal.TrySetResult(); });

    static void Crash() => throw new InvalidOperationException("A secret.");

    void SayGoodbye()
    {
        Socket.SendText("goodbye");
        Socket.Close((WebSocketCloseStatus)4001, "done");
        Socket.SendText("too late");
    }

    async Task HoldAsync()
    {
        Journal.Notes.Writer.TryWrite("holding");
        await Journal.Release.Task.WaitAsync(StoppingToken);
    }
}
