using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using Actors.Web.Tests.WebSockets;

namespace Actors.Web.Tests.Tcp;

/// <summary>The test's side of a connection. Every wait has a deadline.</summary>
sealed class Peer(Socket socket, Stream stream) : IDisposable
{
    public Socket Socket => socket;

    public Task SayAsync(string text) => SayAsync(Encoding.UTF8.GetBytes(text));

    public Task SayAsync(byte[] bytes) => stream.WriteAsync(bytes).AsTask().Soon();

    public async Task<byte[]> ReadAsync(int count)
    {
        var bytes = new byte[count];
        await stream.ReadExactlyAsync(bytes).AsTask().Soon();
        return bytes;
    }

    public async Task ExpectAsync(string text) =>
        Assert.Equal(text, Encoding.UTF8.GetString(await ReadAsync(text.Length)));

    public async Task<byte[]> ReadToEndAsync()
    {
        using var all = new MemoryStream();
        await stream.CopyToAsync(all).Soon();
        return all.ToArray();
    }

    /// <summary>Says that nothing follows, and goes on reading.</summary>
    public async Task FinishAsync()
    {
        await ((stream as SslStream)?.ShutdownAsync() ?? Task.CompletedTask);
        socket.Shutdown(SocketShutdown.Send);
    }

    public void Reset() => socket.Close(timeout: 0);

    public void Dispose() => stream.Dispose();
}

/// <summary>A server without actors, on a port of its own. It refuses connections until it listens.</summary>
sealed class BareListener : IDisposable
{
    readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    readonly List<Peer> peers = [];

    public BareListener(bool listening = true)
    {
        listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (listening)
        {
            Listen();
        }
    }

    public IPEndPoint Address => (IPEndPoint)listener.LocalEndPoint;

    public void Listen() => listener.Listen();

    public async Task<Peer> AcceptAsync()
    {
        var socket = await listener.AcceptAsync().Soon();
        peers.Add(new(socket, new NetworkStream(socket, ownsSocket: true)));
        return peers[^1];
    }

    public void Dispose()
    {
        listener.Dispose();
        peers.ForEach(peer => peer.Dispose());
    }
}
