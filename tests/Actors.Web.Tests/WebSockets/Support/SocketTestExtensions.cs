using System.Net.WebSockets;
using System.Text;
using Actors.Web.Tests.Support;

namespace Actors.Web.Tests.WebSockets;

/// <summary>A client's side of a conversation. Every wait has a deadline.</summary>
static class SocketTestExtensions
{
    public static Task Soon(this Task task) => task.WaitAsync(TestApp.Deadline);

    public static Task<T> Soon<T>(this Task<T> task) => task.WaitAsync(TestApp.Deadline);

    public static Task SayAsync(this WebSocket socket, string text) =>
        socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, default).Soon();

    public static Task SayAsync(this WebSocket socket, byte[] bytes) =>
        socket.SendAsync(bytes, WebSocketMessageType.Binary, true, default).Soon();

    public static async Task<string> AskAsync(this WebSocket socket, string text)
    {
        await socket.SayAsync(text);
        return await socket.ReadTextAsync();
    }

    public static async Task<string> ReadTextAsync(this WebSocket socket) =>
        Encoding.UTF8.GetString(await socket.ReadAsync(WebSocketMessageType.Text));

    public static Task<byte[]> ReadBytesAsync(this WebSocket socket) => socket.ReadAsync(WebSocketMessageType.Binary);

    /// <summary>Expects a close frame next, answers it, and returns its status.</summary>
    public static async Task<int> ReadCloseAsync(this WebSocket socket)
    {
        await socket.ReadAsync(WebSocketMessageType.Close);
        var status = (int)socket.CloseStatus;
        if (socket.State == WebSocketState.CloseReceived)
        {
            await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default).Soon();
        }

        return status;
    }

    public static async Task<(WebSocketMessageType Type, byte[] Data)> ReadAsync(this WebSocket socket)
    {
        using var data = new MemoryStream();
        var buffer = new byte[4096];
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, default).Soon();
            data.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);

        return (part.MessageType, data.ToArray());
    }

    /// <summary>Runs code on a <see cref="Puppet"/>'s turn, and waits until it has run.</summary>
    public static Task RunAsync(this ActorRef puppet, Action<ActorSocket, ActorRef> act)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        puppet.Send(new Action<ActorSocket, ActorRef>((socket, self) =>
        {
            act(socket, self);
            done.SetResult();
        }));
        return done.Task.Soon();
    }

    /// <summary>Waits until the server has seen the end, of which a busy actor is not told.</summary>
    public static async Task ClosingAsync(this ActorSocket socket)
    {
        using var deadline = new CancellationTokenSource(TestApp.Deadline);
        while (socket.CloseReason is null)
        {
            deadline.Token.ThrowIfCancellationRequested();
            await Task.Yield();
        }
    }

    /// <summary>Keeps a <see cref="Puppet"/> busy with a message from its peer until the journal releases it.</summary>
    public static async Task<ActorSocket> HoldAsync(this WebSocket client, Journal journal)
    {
        var socket = await (await journal.NextActorAsync()).SocketAsync();
        await client.SayAsync("hold");
        await journal.NextNoteAsync();
        return socket;
    }

    public static async Task<ActorSocket> SocketAsync(this ActorRef puppet)
    {
        ActorSocket socket = null;
        await puppet.RunAsync((own, _) => socket = own);
        return socket;
    }

    static async Task<byte[]> ReadAsync(this WebSocket socket, WebSocketMessageType expected)
    {
        var (type, data) = await socket.ReadAsync();
        Assert.Equal(expected, type);
        return data;
    }
}
