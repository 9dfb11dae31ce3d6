using System.Collections.Concurrent;
using System.Net;
using System.Net.WebSockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Actors.Web.Tests.WebSockets;

public enum Wire
{
    Http1,
    Http1Tls,
    Http2,
    Http2Tls,
    TestServer,
}

/// <summary>An application with socket endpoints and a fake clock, and the clients connected to it.</summary>
sealed class SocketServer : IAsyncDisposable
{
    public static readonly Lazy<X509Certificate2> Certificate = new(CreateCertificate);

    readonly ConcurrentBag<WebSocket> clients = [];
    readonly SemaphoreSlim requestsEnded = new(0);
    readonly HttpMessageInvoker invoker = new(new SocketsHttpHandler
    {
        SslOptions = { RemoteCertificateValidationCallback = (_, seen, _, _) => Certificate.Value.Equals(seen) },
    });

    readonly Wire wire;
    TestApp host;

    SocketServer(Wire wire) => this.wire = wire;

    public Journal Journal { get; } = new();

    // Tokens are validated against the system clock, so this one starts at the present.
    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow);

    public WebApplication App => host.App;

    public ActorSystem System => host.System;

    public HttpClient Http => host.Client;

    bool IsHttp2 => wire is Wire.Http2 or Wire.Http2Tls;

    /// <summary>Serves one actor at <c>/ws</c>.</summary>
    public static Task<SocketServer> StartAsync<TActor>(
        Action<WebSocketActorOptions> options = null, Wire wire = Wire.Http1)
        where TActor : WebSocketActor =>
        StartAsync(app => app.MapWebSocketActor<TActor>("/ws").WithOptions(options ?? (_ => { })), wire: wire);

    public static async Task<SocketServer> StartAsync(
        Action<WebApplication> map,
        Action<WebApplicationBuilder> configure = null,
        Wire wire = Wire.Http1,
        bool realTime = false)
    {
        var server = new SocketServer(wire);
        server.host = await TestApp.StartAsync(
            builder =>
            {
                // Pings run on the system clock, and would abort the clients of a slow run that are not reading.
                builder.Configuration["Actors:WebSockets:KeepAliveInterval"] = "00:00:00";
                builder.Services.AddSingleton(server.Journal);
                builder.Services.AddSingleton(realTime ? TimeProvider.System : server.Clock);
                builder.Services.AddActors().AddWeb();
                configure?.Invoke(builder);
            },
            app =>
            {
                app.Use(async (context, next) =>
                {
                    await next(context);
                    server.requestsEnded.Release();
                });
                map(app);
            },
            server.Listen,
            inMemory: wire == Wire.TestServer);
        return server;
    }

    public Uri UriOf(string path) => host.SocketAddress(path);

    public async Task<WebSocket> ConnectAsync(string path = "/ws", Action<ClientWebSocketOptions> configure = null)
    {
        if (wire == Wire.TestServer)
        {
            var socket = await App.GetTestServer().CreateWebSocketClient().ConnectAsync(UriOf(path), default).Soon();
            clients.Add(socket);
            return socket;
        }

        var client = CreateClient(configure);
        await client.ConnectAsync(UriOf(path), invoker, default).Soon();
        return client;
    }

    /// <summary>The status that a handshake gets.</summary>
    public async Task<int> StatusAsync(string path = "/ws", Action<ClientWebSocketOptions> configure = null)
    {
        var client = CreateClient(configure);
        try
        {
            await client.ConnectAsync(UriOf(path), invoker, default).Soon();
        }
        catch (WebSocketException) when (client.HttpStatusCode >= HttpStatusCode.BadRequest)
        {
        }

        return (int)client.HttpStatusCode;
    }

    /// <summary>Waits until so many more requests have ended without an exception.</summary>
    public async Task RequestsEndedAsync(int count)
    {
        for (var i = 0; i < count; i++)
        {
            await requestsEnded.WaitAsync().Soon();
        }
    }

    public async ValueTask DisposeAsync()
    {
        Journal.Release.TrySetResult();
        foreach (var client in clients)
        {
            client.Dispose();
        }

        invoker.Dispose();
        await host.DisposeAsync();
    }

    static X509Certificate2 CreateCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pfx), null);
    }

    void Listen(ListenOptions listen)
    {
        listen.Protocols = IsHttp2 ? HttpProtocols.Http2 : HttpProtocols.Http1;
        if (wire is Wire.Http1Tls or Wire.Http2Tls)
        {
            listen.UseHttps(Certificate.Value);
        }
    }

    ClientWebSocket CreateClient(Action<ClientWebSocketOptions> configure)
    {
        var client = new ClientWebSocket();
        clients.Add(client);
        client.Options.CollectHttpResponseDetails = true;
        client.Options.HttpVersion = IsHttp2 ? HttpVersion.Version20 : HttpVersion.Version11;
        client.Options.HttpVersionPolicy = HttpVersionPolicy.RequestVersionExact;
        configure?.Invoke(client.Options);
        return client;
    }
}
