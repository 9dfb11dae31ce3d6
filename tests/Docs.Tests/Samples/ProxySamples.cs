using System.Net;
using Actors.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;

namespace Docs.Tests;

public sealed class ProxySamples
{
    [Fact]
    public async Task Forwarded_headers_make_the_public_origin_the_applications_own()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseTestServer();
        builder.Services.AddRouting().AddActors().AddWeb();
        await using var app = builder.Build();

        // <sample:proxy>
        app.UseForwardedHeaders(new()
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
            KnownProxies = { IPAddress.Parse("10.0.0.5") },
        });
        // </sample>

        app.MapWebSocketActor<Silent>("/");
        await app.StartAsync();

        using var socket = await ConnectAsync(forwardedHost: "shop.example").Soon();
        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => ConnectAsync(forwardedHost: null));
        Assert.Contains("403", refusal.Message);

        Task<System.Net.WebSockets.WebSocket> ConnectAsync(string forwardedHost)
        {
            var client = app.GetTestServer().CreateWebSocketClient();
            client.ConfigureRequest = request =>
            {
                request.HttpContext.Connection.RemoteIpAddress = IPAddress.Parse("10.0.0.5");
                request.Headers.Origin = "https://shop.example";
                request.Headers["X-Forwarded-Host"] = forwardedHost;
                request.Headers["X-Forwarded-Proto"] = "https";
            };
            return client.ConnectAsync(new("ws://localhost/"), default);
        }
    }

    sealed class Silent : WebSocketActor
    {
        protected override Behavior Receive() => new();
    }
}
