using System.Buffers.Binary;
using System.Net;
using System.Text;
using Actors.Web.Tests.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Actors.Web.Tests.Tcp;

public sealed class ManualTests
{
    [Fact]
    public async Task The_manuals_client_gets_its_answer_from_the_manuals_server()
    {
        var builder = WebApplication.CreateBuilder(["--hostBuilder:reloadConfigOnChange=false"]);
        builder.Logging.ClearProviders();
        var port = 0;

        // <sample:tcp-listen>
        builder.Services.AddActors().AddWeb();
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(
            IPAddress.Loopback, port, listener => listener.UseTcpActor<Shouter>(Shouter.Lines)));
        // </sample>
        await using var app = builder.Build();
        await app.StartAsync();
        var answer = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);

        var greeter = app.Services.GetRequiredService<ActorSystem>().Spawn<Greeter>(
            new IPEndPoint(IPAddress.Loopback, new Uri(app.Urls.Single()).Port), new Action<string>(answer.SetResult));

        Assert.Equal("HELLO", await answer.Task.Soon());
        await greeter.WaitForExitAsync().Soon();
        await app.StopAsync().Soon();
    }

    [Fact]
    public async Task The_manuals_header_and_body_are_read_in_turn()
    {
        await using var server = await TcpServer.StartAsync(
            listen: listener => listener.UseTcpActor<Reverser>(Reverser.Header));
        var client = await server.ConnectAsync();

        await client.SayAsync([1, 0, 3, 7, 8, 9, 1, 0, 0, 1, 0, 2, 5, 6]);

        Assert.Equal([9, 8, 7, 6, 5], await client.ReadAsync(5));
    }

    // <sample:tcp-server>
    sealed class Shouter : TcpActor
    {
        public static readonly TcpFraming Lines = TcpFraming.Delimited("\n"u8);

        protected override Behavior Receive() => new Behavior()
            .On((TcpMessage line) =>
            {
                var text = Encoding.UTF8.GetString(line.Data.Span);
                Socket.Send(Encoding.UTF8.GetBytes(text.ToUpperInvariant()), Lines);
            })
            .OnIdle(TimeSpan.FromMinutes(5), () => Socket.Close());
    }
    // </sample>

    // <sample:tcp-header>
    sealed class Reverser : TcpActor
    {
        // A version byte, and the length of the body in two more.
        public static readonly TcpFraming Header = TcpFraming.Exactly(3);

        protected override Behavior Receive() => new Behavior()
            .On((TcpMessage header) => ReadHeader(header.Data.Span), when: _ => Socket.Framing == Header)
            .On((TcpMessage body) =>
            {
                Socket.Send([.. body.Data.ToArray().Reverse()]);
                Socket.Framing = Header;
            });

        void ReadHeader(ReadOnlySpan<byte> header)
        {
            var length = BinaryPrimitives.ReadUInt16BigEndian(header[1..]);
            Socket.Framing = length > 0 ? TcpFraming.Exactly(length) : Header;
        }
    }
    // </sample>

    // <sample:tcp-client>
    sealed class Greeter(TcpConnector connector, EndPoint server, Action<string> show) : Actor
    {
        TcpSocket? socket;

        protected override ValueTask OnStartAsync()
        {
            connector.Connect(this, server, Shouter.Lines);
            return ValueTask.CompletedTask;
        }

        protected override Behavior Receive() => new Behavior()
            .On((TcpConnected connected) =>
            {
                socket = connected.Socket;
                socket.Send("hello"u8, Shouter.Lines);
            })
            .On((TcpMessage line) =>
            {
                show(Encoding.UTF8.GetString(line.Data.Span));
                socket!.Close();
            })
            .On((SocketClosed _) => Stop());
    }
    // </sample>
}
