using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Actors.Web.Tests.Sockets;
using Actors.Web.Tests.Support;
using Actors.Web.Tests.WebSockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Actors.Web.Tests.Tcp;

/// <summary>An application with one TCP listener and a fake clock, and the clients connected to it.</summary>
sealed class TcpServer : IAsyncDisposable
{
    readonly List<Peer> clients = [];
    readonly SemaphoreSlim connectionsEnded = new(0);
    bool tls;

    public Script Script { get; } = new();

    public FakeTimeProvider Clock { get; } = new();

    public TestApp Host { get; private set; }

    public IPEndPoint Address => new(IPAddress.Loopback, Host.Address.Port);

    /// <summary>Trusts the test's certificate alone, and shows it as the client's too.</summary>
    public static SslClientAuthenticationOptions ClientTls => new()
    {
        TargetHost = "localhost",
        ClientCertificates = [SocketServer.Certificate.Value],
        RemoteCertificateValidationCallback = (_, seen, _, _) => SocketServer.Certificate.Value.Equals(seen),
    };

    /// <summary>Serves the script's actor with lines, unless <paramref name="listen"/> ends with another.</summary>
    public static async Task<TcpServer> StartAsync(
        Action<TcpActorOptions> options = null,
        bool tls = false,
        Action<ListenOptions> listen = null,
        Action<WebApplicationBuilder> configure = null)
    {
        var server = new TcpServer { tls = tls };
        server.Host = await TestApp.StartAsync(
            builder =>
            {
                builder.Services.AddSingleton(server.Script).AddSingleton<TimeProvider>(server.Clock);
                builder.Services.AddActors().AddWeb();
                configure?.Invoke(builder);
            },
            _ => { },
            listener =>
            {
                listener.Use(next => async connection =>
                {
                    await next(connection);
                    server.connectionsEnded.Release();
                });
                if (tls)
                {
                    listener.UseHttps(SocketServer.Certificate.Value, https =>
                    {
                        https.ClientCertificateMode = ClientCertificateMode.AllowCertificate;
                        https.ClientCertificateValidation = (seen, _, _) => SocketServer.Certificate.Value.Equals(seen);
                    });
                }

                listen?.Invoke(listener);
                listener.UseTcpActor<Script.Player>(Script.Lines, options);
            });
        return server;
    }

    public async Task<Peer> ConnectAsync()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(Address).Soon();
        Stream stream = new NetworkStream(socket, ownsSocket: true);
        if (tls)
        {
            var secure = new SslStream(stream);
            await secure.AuthenticateAsClientAsync(ClientTls).Soon();
            stream = secure;
        }

        clients.Add(new(socket, stream));
        return clients[^1];
    }

    /// <summary>Starts an actor of this application that connects to an address, and reads lines.</summary>
    public Caller Call(EndPoint address, Action<TcpConnectOptions> configure = null) => new(
        Host.System,
        self => Host.Services.GetRequiredService<TcpConnector>().Connect(self, address, Script.Lines, configure));

    /// <summary>Waits until one more connection has ended without an exception.</summary>
    public Task ConnectionEndedAsync() => connectionsEnded.WaitAsync().Soon();

    public async ValueTask DisposeAsync()
    {
        clients.ForEach(client => client.Reset());
        await Host.DisposeAsync();
    }
}
